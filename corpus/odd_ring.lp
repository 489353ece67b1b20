% Saturation: the sets of chords with which a ring of 120 nodes has no colouring in two colours.
% Every colouring must end in a clash, which is a head cycle over 241 atoms.
% Models: 12 (the ring is even, so it takes one of the two chords that join nodes of equal parity)

#const n = 120.
node(1..n).
chord(1,41). chord(20,90). chord(7,64). chord(33,100).

{ built(X,Y) : chord(X,Y) }.
edge(X,X+1) :- node(X), X < n.
edge(n,1).
edge(X,Y) :- built(X,Y).

red(X) ; blue(X) :- node(X).
clash :- edge(X,Y), red(X), red(Y).
clash :- edge(X,Y), blue(X), blue(Y).
red(X) :- clash, node(X).
blue(X) :- clash, node(X).
:- not clash.

#show built/2.
