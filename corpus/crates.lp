% Of 60 crates, pick some of the six lightest that weigh half as much as those six do.
% Models: 5 (the subsets of 1 to 6 that add up to 10)
crate(1..60).
share(S/2) :- S = #sum { W : crate(W), W <= 6 }.

S #sum { W : light(W) : crate(W) } S :- share(S).
:- light(W), W > 6.

#show light/1.
