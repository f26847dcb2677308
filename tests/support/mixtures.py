"""Small problems that mix all the rules at random."""

import lateless

OBJECTIVES = ("makespan", "max_lateness", "total_tardiness", "late_tasks", "total_flow_time")
_FEATURES = (
    "unlimited speeds availability plan_calendar own_calendars resources setups exclusions durations "
    "allowed milestones releases fixed unbroken links types lags elapsed transfers"
)


def mixture(random, tasks, objectives=OBJECTIVES):
    """A valid one. Only fixed tasks can make a problem invalid here, and then another is drawn."""
    while True:
        problem = _draw(random, tasks, objectives)
        try:
            lateless.Problem.from_dict(problem)
        except lateless.InvalidProblem as error:
            if "is fixed" not in str(error):
                raise
        else:
            return problem


def _draw(random, count, objectives):
    share = random.choice((0.25, 0.5, 0.8))
    has = {name for name in _FEATURES.split() if random.random() < share}

    def sometimes(feature, chance=0.5):
        return feature in has and random.random() < chance

    def calendar():
        opens = random.sample(range(4 * count), random.randint(1, 3))
        return {"off": [[moment, moment + random.randint(1, 4)] for moment in opens]}

    problem = {"objective": random.choice(objectives), "processors": "unlimited", "tasks": []}
    names = ["0", "1"]
    if not sometimes("unlimited", 0.3):
        names = [f"p{index}" for index in range(random.choice((1, 2, 2, 3)))]
        problem["processors"] = [{"id": name} for name in names]
        for processor in problem["processors"]:
            if sometimes("speeds", 0.3):
                processor["speed"] = 0.5
            if sometimes("availability", 0.3):
                processor["available_from"] = random.randint(1, 5)
            if sometimes("own_calendars"):
                processor["calendar"] = calendar()
    if "plan_calendar" in has:
        problem["calendar"] = calendar()
    if "resources" in has:
        problem["resources"] = [{"id": name, "capacity": random.randint(1, 4)} for name in ("r", "s")]
        if sometimes("own_calendars"):
            problem["resources"][0]["calendar"] = calendar()
    if "setups" in has:
        lanes = random.choice(([{}], [{"processors": [name]} for name in names], [{"processors": names[:1]}]))
        problem["setups"] = [each | _setup_table(random) for each in lanes]
    if "exclusions" in has:
        problem["exclusions"] = [[f"t{index}" for index in random.sample(range(count), random.randint(2, 3))]]
    for index in range(count):
        task = {"id": f"t{index}", "duration": random.randint(1, 4), "weight": random.randint(1, 3)}
        if not index or random.random() < 0.85:
            task["due"] = random.randint(1, 2 * count + 2)
        some = random.sample(names, random.randint(1, len(names)))
        if sometimes("milestones", 0.3):
            task["duration"] = 0
        elif problem["processors"] != "unlimited" and sometimes("durations"):
            del task["duration"]
            task["durations"] = {name: random.randint(1, 5) for name in some}
        if problem["processors"] != "unlimited" and "duration" in task and sometimes("allowed"):
            task["allowed"] = some
        if sometimes("releases"):
            task["release"] = random.randint(1, 6)
        if sometimes("unbroken"):
            task["pause"] = False
        if sometimes("setups", 0.9):
            task["family"] = random.choice("abcd")
        if uses := [each for each in problem.get("resources", []) if random.random() < 0.6]:
            task["uses"] = {each["id"]: random.randint(1, each["capacity"]) for each in uses}
        if sometimes("fixed", 0.25):
            task["fixed"] = {"start": random.randint(0, 9), "processor": some[0]}
        elif index and has & {"links", "elapsed", "transfers"}:
            earlier = random.sample(range(index), min(index, random.choice((0, 1, 1, 2))))
            task["after"] = [_link(random, sometimes, before) for before in earlier]
        problem["tasks"].append(task)
    random.shuffle(problem["tasks"])
    return problem


def _setup_table(random):
    def times():
        return random.choices((0, 0, 1, 2, 6), k=3)

    table = {
        "families": ["a", "b", "c"],
        "matrix": [times(), times(), times()],
        "default": random.randint(0, 2),
    }
    return table | ({"first": times()} if random.random() < 0.5 else {})


def _link(random, sometimes, before):
    link = {"task": f"t{before}"}
    if sometimes("types", 0.7):
        link["type"] = random.choice(("SS", "FF", "SF"))
    if sometimes("lags", 0.7):
        link["lag"] = random.randint(-4, 4)
    if sometimes("elapsed", 0.7):
        link |= {"elapsed": True, "lag": random.randint(-2, 5)}
    if sometimes("transfers", 0.7):
        link["transfer"] = random.randint(1, 4)
    return link
