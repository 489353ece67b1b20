% Cyclic Gray codes: pass through all words of some bits, and flip one bit at each step.
% Models: 2688 (the 4-cube is known to have 1,344 Hamiltonian cycles, and each has two directions)

#const bits = 4.
word(0..2**bits-1).
flip(W,W^(2**B)) :- word(W), B = 0..bits-1.

1 { next(V,W) : flip(V,W) } 1 :- word(V).
:- next(U,W), next(V,W), U < V.
reached(W) :- next(0,W).
reached(W) :- reached(V), next(V,W).
:- word(W), not reached(W).

#show next/2.
