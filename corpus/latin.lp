% Reduced Latin squares: the first row and the first column are in order.
% Models: 56 (the known count for n = 5)

#const n = 5.
line(1..n).

holds(N,1,N) :- line(N).
holds(N,N,1) :- line(N).
1 { holds(N,R,C) : line(C) } 1 :- line(N), line(R).
1 { holds(N,R,C) : line(R) } 1 :- line(N), line(C).
1 { holds(N,R,C) : line(N) } 1 :- line(R), line(C).

#show holds/3.
