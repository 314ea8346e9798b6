"""Written against release 1.1.0. It must run unchanged, and print the same, in every later one."""

import kperc


def show(call, result, *columns):
    for column in columns:
        for value in result[column]:
            print(f"{call},{column},{value}")


print("call,column,value")
lattice = {"model": "square", "L": [6, 9], "open": True, "K": 2, "q": 0.1}
attacked = kperc.simulate(
    **lattice, p=0.8, attack=["degree"], rho=0.9, rewire=True, R=9, samples=True
)
show("simulate", attacked, "attack", "ng")
show("samples", attacked.samples, "giant")

sizes = kperc.scaling(model="er", c=8, nodes=[12, 24], K=3, instances=6, avalanches=True)
show("scaling", sizes, "at", "width", "jump", "duration", "peak")
show("avalanches", sizes.avalanches, "size", "count")

show("risk", kperc.risk("small.edges", K=2, p=0.7, R=40), "node", "in_core")
show("robustness", kperc.robustness("network.edges", K=2, attack="coreness", R=9), "area")
show("merge", kperc.merge("robustness-0.ckpt", "robustness-1.ckpt"), "area", "area_se")
show("info", kperc.info(kperc.generate(model="cubic", L=3)), "nodes", "edges")
show("core", kperc.core(model="er", c=4, nodes=12, K=2, p=0.8, realization=2), "in_giant")
show("optimize", kperc.optimize("small.edges", K=2, p=0.7, budget=[1, 2], R=40), "budget")
