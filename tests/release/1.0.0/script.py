"""Written against release 1.0.0. It must run unchanged, and print the same, in every later one."""

import numpy as np

import kperc


def show(call, result, *columns):
    for column in columns:
        for value in result[column]:
            print(f"{call},{column},{value}")


print("call,column,value")
model = {"model": "er", "c": 8, "nodes": 800, "K": 3, "seed": 9}
show("simulate", kperc.simulate(**model, p="0.4:0.8:0.2", q=[0, 0.1], R=48), "p", "ng", "ng_se")
show("theory", kperc.theory(**model, p=np.array([0.4, 0.8]), q=0.1), "x", "ng")
show("compare", kperc.compare(**model, p=0.6, realizations=16, second=True), "ng2", "ng_diff")
show("phase", kperc.phase(model="er", along="c", K=3, q=0.08), "at")
show("gain", kperc.gain(**model, p=0.7, alpha=1.5, w=0.3, q_max=0.9), "w_c")
show("file", kperc.simulate("network.edges", K=3, p=0.7, reinforced=[3, 5, 8], device=0), "ng")

ring = np.array([(node, (node + step) % 40) for node in range(40) for step in (1, 7)])
show("array", kperc.simulate(ring, K=2, p=0.8, scheme=["degree"], q=0.1, quiet=True), "n", "ng")
print(f"optimize,node,{len(kperc.optimize(ring, K=3, p=0.8, budget=3)['node'])}")
try:
    kperc.simulate(ring)
except kperc.UsageError:
    print("refusal,K,1")
