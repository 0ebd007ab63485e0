"""How often a recommendation for five-sites still meets every target when simulated again."""

from statistics import median

from command import cost_and_margin, optimize, simulate_again

SEEDS = range(1, 101)

results = [cost_and_margin(simulate_again("five-sites", optimize("five-sites", seed)[1])) for seed in SEEDS]
costs = [cost for cost, _ in results]
print(f"{sum(margin >= 0 for _, margin in results)} of {len(SEEDS)} recommendations meet all targets")
print(
    f"least margin {min(margin for _, margin in results):+.5f}; cost {min(costs):,.0f} to {max(costs):,.0f}, median {median(costs):,.0f}"
)
