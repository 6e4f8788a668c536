"""How many clerks? Sweeps a fixed number, then tunes a policy that follows the line, and plots both."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import shop

results = shop.experiment(replications=200, sweep={"clerks": range(1, 6)})
costs = pd.DataFrame(results.means).query("measure == 'cost'")
print("best fixed:", results.lowest("cost")[0], f"at a cost of {costs['mean'].min():.0f}")

env = shop.environment(
    action="clerks", actions=range(7), every=2.0, observe=["desk.waiting", "desk.busy"], reward={"cost": -1}
)


def cost_of_day(customers_per_clerk: float, seed: int) -> float:
    (waiting, busy), _ = env.reset(seed=seed)
    cost, is_over = 0.0, False
    while not is_over:
        clerks = min(6, int(np.ceil((waiting + busy) / customers_per_clerk)))
        (waiting, busy), reward, terminated, truncated, _ = env.step(clerks)
        cost, is_over = cost - float(reward), terminated or truncated
    return cost


ratios = [0.5, 1.0, 1.5, 2.0, 3.0]
tuned = pd.Series([np.mean([cost_of_day(ratio, seed) for seed in range(30)]) for ratio in ratios], index=ratios)
print(f"best policy: a clerk for every {tuned.idxmin()} customers, at a cost of {tuned.min():.0f}")

figure, (left, right) = plt.subplots(1, 2, sharey=True, layout="constrained")
left.errorbar(costs["clerks"], costs["mean"], costs["high"] - costs["mean"], marker="o")
left.set(xlabel="clerks", ylabel="cost of a day", yscale="log")
right.plot(tuned, marker="o")
right.set(xlabel="customers for each clerk")
figure.savefig("study.png")
