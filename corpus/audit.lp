% Totals over a ledger of 2,000 entries, in which entry I has the amount I.
% Models: 1 (nothing is chosen)
% Shows: total(2001000) large(500) top(2000) balanced (the sum of 1 to n is n(n+1)/2)
#const n = 2000.
entry(I,I) :- I = 1..n.

total(S) :- S = #sum { A,I : entry(I,A) }.
large(N) :- N = #count { I : entry(I,A), A > 3*n/4 }.
top(M) :- M = #max { A : entry(_,A) }.
balanced :- #sum { A,I : entry(I,A); -S : total(S) } = 0.

#show total/1. #show large/1. #show top/1. #show balanced/0.
