"""Random small jobs over the options of the simulating commands. Every new option joins them.

A job is a command and a dictionary of its options; None and False leave an option out.
"""

LATTICES = {"square": (1, 2), "triangular": (1, 2), "honeycomb": (2, 2), "cubic": (1, 3)}
# The options that take lists, from the slowest to change in a table to the fastest.
NEEDS = ("-K", "--in-K", "--out-K", "--other-K", "-f", "--share")
AXES = ("-N", "-L", "--attack", "--scheme", *NEEDS, "-p", "-q", "-c", "--rho")
COMMANDS = ("simulate",) * 6 + ("scaling", "robustness", "risk", "cascade")
ORDERS = dict.fromkeys(
    ["--scheme", "--attack"],
    ("degree", "coreness", "adaptive-degree", "corehd", "weak-neighbour", "localized", "pairs"),
)


def words_of(job):
    words = []
    for option, value in job.items():
        if isinstance(value, list):
            words += [option, ",".join(map(str, value))]
        elif value is not None and value is not False:
            words += [option] if value is True else [option, str(value)]
    return words


def write(path, lines):
    path.write_text("".join(f"{line}\n" for line in lines))
    return str(path)


def fractions(rng, count):
    """Unsorted, with repeats, the ends and values next to them."""
    top = rng.choice([1, 1, 0.3])
    special = [0, 1, 0.5, 1e-10, 0.9999999999]
    values = [
        rng.choice(special) if rng.random() < 0.15 else round(rng.uniform(0, top), 3)
        for _ in range(count)
    ]
    return [rng.choice(values) for _ in values] if rng.random() < 0.2 else values


def draw_links(rng, nodes):
    """Hubs, a ring, random links, and a loop at each node so that all are named."""
    hubs = rng.sample(range(nodes), rng.choice([0, 1, 3]))
    links = [(hub, v) for hub in hubs for v in range(nodes) if rng.random() < 0.7]
    for step in range(1, rng.choice([1, 2, 3, 20])):
        links += [(v, (v + step) % nodes) for v in range(nodes) if rng.random() < 0.99]
    links += [(v, v) for v in range(nodes)]
    return links + [rng.sample(range(nodes), 2) for _ in range(rng.choice([1, nodes, 3 * nodes]))]


def draw_network(rng, nodes, folder):
    """Options, and the fewest nodes of their graphs, which are labelled from 0."""
    kind = rng.choice(["er", "er", "rr", "sf", "static", "degrees", "file", "file", *LATTICES])
    sizes = [nodes] + [2 * nodes] * (rng.random() < 0.15)
    if kind in LATTICES:
        cell, dimensions = LATTICES[kind]
        side = max(3, round((nodes / cell) ** (1 / dimensions)))
        job = {"--model": kind, "-L": [side, side + 1][: len(sizes)], "--open": rng.random() < 0.4}
        return job, cell * side**dimensions
    if kind == "file":
        path = write(folder / "graph.edges", (f"{a} {b}" for a, b in draw_links(rng, nodes)))
        return {"--graph": path, "--graph-format": "edgelist"}, nodes
    job = {"--model": kind, "-N": sizes}
    if kind in ("er", "static"):
        top = min(nodes / 3, rng.choice([2, 6, 12, 40, 300 if nodes < 700 else 6]))
        job["-c"] = [round(top * x, 2) for x in fractions(rng, rng.choice([1, 1, 1, 3, 13]))]
    if kind in ("sf", "static"):
        job["--gamma"] = rng.choice([2.1, 2.5, 3.5])
    if kind == "sf":
        job["--kmin"] = rng.randint(1, 3 if nodes >= 16 else 1)
        job["--kmax"] = rng.choice([None, nodes // 3 + 3])
    if kind == "rr":
        job["--degree"] = min(rng.choice([2, 4, 10, 20]), nodes // 4 * 2)
    if kind == "degrees":
        rows = ["degree count", "0 1", "1 6", "2 9", f"{rng.randint(3, min(30, nodes // 8 + 2))} 4"]
        job |= {"--model": None, "--degrees": write(folder / "degrees.txt", rows)}
    return job, nodes


def draw_ensemble(rng, job, nodes):
    if len(job.get("-c", [])) < 2:
        job["--rewire"] = nodes < 3000 and rng.random() < 0.15
        job["--rho"] = fractions(rng, rng.choice([1, 3, 13])) if rng.random() < 0.3 else None
    if "--graph" not in job or job["--rho"] or job["--rewire"]:
        job["--instances"] = rng.choice([1, 1, 2, 3, 9])
    job["--seed"] = rng.getrandbits(rng.choice([8, 64]))
    job["--sampling"] = rng.choice([None, None, "exact"])


def draw_model(rng, job, nodes, folder):
    needs = [0, 1, 2, 2, 3, 3, 4, 5, 8, 15, 16, 17, 33, 128, 256]
    job["-K"] = rng.choices(needs, k=rng.choice([1, 1, 2, 4]))
    lengths = [rng.choice([1, 1, 2, 5, 11, 12, 40, 255, 256, 300]), rng.choice([1, 1, 1, 2, 3])]
    job["-p"], job["-q"] = (fractions(rng, count) for count in rng.sample(lengths, 2))

    for option, orders in ORDERS.items():
        if rng.random() < 0.35:
            kinds = ["random", *orders]
            if len(job.get("-N", job.get("-L", []))) < 2:
                kinds += ["ranked:" + write(folder / option[2:], rng.sample(range(nodes), nodes))]
            job[option] = rng.sample(kinds, rng.choice([1, 1, 2]))
    if rng.random() < 0.1:
        fixed = write(folder / "fixed", rng.sample(range(nodes), rng.randint(0, nodes // 4)))
        job |= {"--reinforced": fixed, "--scheme": None, "-q": None}


def draw_needs(rng, job, nodes, folder):
    def small(count):
        return rng.choices([0, 1, 1, 2, 2, 3, 5, 17], k=count)

    kind = rng.choice([None] * 4 + ["other", "share", "listed", "both"])
    if kind == "other":
        job |= {"--other-K": small(rng.choice([1, 2])), "-f": fractions(rng, rng.choice([1, 3]))}
    if kind in ("share", "both"):
        job["--share"] = fractions(rng, rng.choice([1, 2]))
    if kind in ("listed", "both"):
        rows = (f"{v},{small(1)[0]}" for v in rng.sample(range(nodes), rng.randint(1, nodes)))
        job["--node-K"] = write(folder / "needs.csv", ["node,K", *rows])

    if job.get("--model") not in ("er", "rr", "sf", "static") or rng.random() < 0.6:
        return
    job["-K"] = small(len(job["-K"]))
    if job["--model"] == "er" and not job.get("--rewire") and rng.random() < 0.4:
        job |= {"--directed": True, rng.choice(["--in-K", "--out-K"]): small(rng.choice([1, 2]))}
        return
    job |= {"--layers": rng.choice([2, 2, 3, 5]), "--mutual": rng.random() < 0.4}
    if rng.random() < 0.4:
        job |= {"-K": None, "--layer-K": ",".join(map(str, small(job["--layers"])))}


def keep_first(job, count, *options):
    job |= {option: job[option][:count] for option in options if job.get(option)}


def fit_to_command(rng, command, job):
    """Drops what the command does not take, and adds what only it takes."""
    if command == "simulate":
        job["--second"] = rng.random() < 0.4
        job["--target-se"] = rng.choice([0.003, 0.02]) if rng.random() < 0.1 else None
        job["--measure"] = (
            rng.sample(["duration", "corona", "chi"], rng.choice([0, 0, 1, 3])) or None
        )
        job["--survivors"] = rng.choice([None] * 5 + [0.2])
        job["--avalanches"] = "avalanches.csv" if rng.random() < 0.1 else None
    elif command == "cascade":
        job["--mutual"] = None
    elif command == "risk":
        keep_first(job, 1, *AXES)
        job |= {"--instances": None, "--impact": rng.random() < 0.5}
    else:
        keep_first(job, 1, "-c", "--rho", "-p")
        keep_first(job, 3, "-q")
        job["--mutual"] = None
        if command == "scaling":
            job |= {"--attack": None, "--along": rng.choice(["p", "p", "c"])}
        if job.get("--along") != "c":
            job["-p"] = None
        else:
            job["--share"] = None


def draw_job(rng, folder, most_nodes, most_work):
    """Work counts nodes, over all points and realizations. Input files go to the folder."""
    command = rng.choice(COMMANDS)
    nodes = rng.randint(8, min(most_nodes, rng.choice([40, 300, 300, 3000, 40000])))
    job, nodes = draw_network(rng, nodes, folder)
    draw_ensemble(rng, job, nodes)
    draw_model(rng, job, nodes, folder)
    draw_needs(rng, job, nodes, folder)
    fit_to_command(rng, command, job)

    work = (
        nodes * (job.get("--instances") or 1) * (8 if command in ("scaling", "robustness") else 1)
    )
    for axis in AXES:
        work *= len(job.get(axis) or [0])
    counts = [r for r in (1, 2, 4, 5, 17, 31, 33, 64, 65, 257, 513, 1100) if r * work <= most_work]
    if not counts:
        return draw_job(rng, folder, most_nodes, most_work)
    return command, job | {"-R": rng.choice(counts[-5:] if rng.random() < 0.6 else counts)}
