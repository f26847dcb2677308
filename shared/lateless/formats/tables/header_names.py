"""The headers that planners give their columns. Case, accents, spaces and punctuation do not count."""

# For each field: its usual headers, then those that count only where no usual one is there.
ENGLISH = {
    "id": (
        "id, task id, job id, activity id, key",
        "task, name, task name, tasks, job, job name, activity, activity name, step, operation",
        "title, item, work order, order, summary",
    ),
    "duration": (
        "duration, durations, processing time, process time, run time, runtime, execution time, "
        "task duration, estimated duration, est duration, planned duration, original duration, dur",
        "time, length, estimate, estimated, est, estimated time, est time, time estimate, original estimate, "
        "time needed, time required, effort, takes, processing, work",
    ),
    "release": (
        "release, release date, release time, released, ready, ready date, ready time, ready at, ready from, "
        "ready on, earliest start, earliest start date, earliest start time, earliest, not before, "
        "start no earlier than",
        "available, available from, arrival, arrival date, arrival time",
    ),
    "due": (
        "due, due date, due time, due by, due at, due on, date due, deadline, deadline date, deadline time",
        "latest finish, latest end, finish by, needed by, finish no later than",
    ),
    "after": (
        "after, depends on, depends, dependencies, dependency, deps, predecessors, predecessor, preds, "
        "immediate predecessors, immediate predecessor, prerequisites, prerequisite, blocked by, "
        "comes after, waits for, preceded by, inward issue link (blocks)",
        "requires, needs, parents",
    ),
    "successors": ("successors, successor, immediate successors, followed by, blocking",),
    "weight": ("weight, weights",),
    "allowed": (
        "allowed, machines, allowed machines, allowed processors, allowed on, eligible machines",
        "machine, processors, processor, runs on",
    ),
    "exclusions": ("exclusion group, exclusion groups, exclusive group",),
}

# German, French, Spanish and Russian. They count only where no English header holds the field.
# A weight is left out: in these languages it is far more often one in kilograms.
TRANSLATED = {
    "id": "aufgabe, vorgang, vorgangsname, auftrag, tâche, nom, nom de la tâche, tarea, nombre de tarea, "
    "actividad, задача, задание, работа, название, название задачи",
    "duration": "dauer, bearbeitungszeit, durée, duración, длительность, продолжительность, время выполнения",
    "release": "frühester start, frühester beginn, frühester anfang, début au plus tôt, inicio más temprano, "
    "раннее начало, время поступления",
    "due": "fällig, fällig am, fälligkeit, fälligkeitsdatum, frist, stichtag, échéance, date limite, "
    "fecha límite, vencimiento, срок, крайний срок, директивный срок",
    "after": "vorgänger, abhängig von, prédécesseurs, dépend de, predecesoras, predecesores, depende de, "
    "предшественники, зависит от",
}

# Columns that name the tasks only where the links refer to them.
NUMBERING = (
    "#, no, nr, n°, number, row, line, ref, code, wbs, outline number, unique id, issue key, task #, task no"
)

# Columns that may hold a field, but as often an earlier plan or a mere remark. Messages point them out.
DOUBTFUL = {
    "release": "start, start date, start time, begin, planned start",
    "due": "end, end date, finish, finish date, target date, delivery date, ship by",
    "allowed": "resource, resources, resource names",
}

# What each field is called where a user chooses one.
LABELS = {
    "id": "Task",
    "duration": "Duration",
    "release": "Earliest start",
    "due": "Due",
    "weight": "Weight",
    "after": "Comes after",
    "successors": "Comes before",
    "allowed": "Allowed machines",
    "exclusions": "Exclusion group",
    "meta": "Not used",
}
