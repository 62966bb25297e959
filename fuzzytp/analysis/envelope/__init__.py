"""The cost envelope: at each α, the least and the greatest optimal cost over the scenarios inside the cuts.

The optimal cost rises with every price, so each end fixes the prices and leaves a `box` of quantities.
Over those it is convex, so the best case is one network problem and the `worst` is at a vertex. It is also
supermodular in the balances (supply, and minus demand), which is what `bound` rests on.
"""
