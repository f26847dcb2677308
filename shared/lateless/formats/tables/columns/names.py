"""The fields, and the headers that planners give them. Case, accents, spaces and punctuation do not count."""

# What each field is called where a user chooses one.
LABELS = {
    "id": "Task",
    "duration": "Duration",
    "start": "Planned start",
    "end": "Planned end",
    "release": "Earliest start",
    "due": "Due",
    "weight": "Weight",
    "after": "Comes after",
    "successors": "Comes before",
    "link_type": "Type of link",
    "lag": "Lag",
    "events": "Event of an arrow",
    "outline": "Outline number or level",
    "parent": "Summary task",
    "job": "Job or order",
    "step": "Step within the job",
    "allowed": "Allowed machines",
    "owner": "Owner (one of)",
    "resources": "Resources (all of)",
    "durations": "Time on this machine",
    "stages": "Time at this stage",
    "exclusions": "Exclusion group",
    "family": "Family",
    "setup": "Set-up time",
    "quantity": "Quantity",
    "unit": "Unit of time",
    "done": "Percent complete",
    "status": "Status",
    "remaining": "Remaining work",
    "milestone": "Is a milestone",
    "active": "Is active",
    "meta": "Not used",
}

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
        "time needed, time required, effort, takes, processing, work, elapsed",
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
    "successors": (
        "successors, successor, immediate successors, followed by, blocking",
        "blocks, children, next, outward issue link (blocks)",
    ),
    "weight": ("weight, weights",),
    "allowed": (
        "allowed, machines, allowed machines, allowed processors, allowed on, eligible machines",
        "machine, processors, processor, runs on, eligible, work center, work centre, arbeitsplatz",
    ),
    "exclusions": ("exclusion group, exclusion groups, exclusive group",),
    "start": ("start, start date, start time, begin, begin date, start at", "from"),
    "end": ("end, end date, end time, finish, finish date, finish time, end at", "to, until, stop"),
    "link_type": ("link type, dependency type, relationship type, relation type, relationship",),
    "lag": ("lag, lead/lag, lag/lead",),
    "outline": ("outline level, gliederungsebene, wbs, outline number",),
    "parent": ("parent, parent id, parent task, parent key, parent issue, summary task",),
    "owner": ("owner, assigned to, assignee, assignees, responsible", "who, lead, person"),
    "resources": ("resources, resource, resource names",),
    "family": ("family, product family, setup family, setup group, job family",),
    "quantity": ("quantity, qty",),
    "unit": ("unit, units, uom, time unit, duration unit, unit of measure",),
    "done": ("% complete, percent complete, progress, done, % done, complete, completion",),
    "status": ("status, state",),
    "milestone": ("milestone, is milestone",),
    "active": ("active",),
}

# Mostly German, French, Spanish and Russian. They count only where no English header holds the field.
# A weight is left out: in these languages it is far more often one in kilograms.
TRANSLATED = {
    "id": "aufgabe, vorgang, vorgangsname, auftrag, tâche, nom, nom de la tâche, tarea, nombre de tarea, "
    "actividad, задача, задание, работа, название, название задачи",
    "duration": "dauer, bearbeitungszeit, durée, duración, длительность, продолжительность, время выполнения",
    "release": "frühester start, frühester beginn, frühester anfang, début au plus tôt, inicio más temprano, "
    "раннее начало, время поступления",
    "due": "fällig, fällig am, fälligkeit, fälligkeitsdatum, frist, stichtag, échéance, date limite, "
    "fecha límite, vencimiento, срок, крайний срок, директивный срок",
    "owner": "担当, 担当者, 负责人, 負責人, 담당, 담당자",
    "after": "vorgänger, abhängig von, prédécesseurs, dépend de, predecesoras, predecesores, depende de, "
    "предшественники, зависит от",
}

# The letters of scheduling theory. They count only in a table that has a p.
NOTATION = {"duration": "p", "release": "r", "due": "d", "weight": "w"}

# Any other header is judged by its words, without their accents. The first field with one of them is meant.
WORDS = {
    "remaining": r"remain\w*|rest(?:dauer|aufwand|ante)",
    "setup": r"setups?|changeover|rustzeit|наладк\w+|переналадк\w+",
    "lag": r"lags?",
    "successors": r"success?or\w*|succs?|suces+or\w*|nachfolger|dependents|последователи",
    "after": r"predec\w+|preds?|preced\w+|depend\w+|deps?|prereq\w*|anteced\w+|antecess?or\w*|vorganger|prev"
    r"|previous|blockers?",
    "done": r"%|pct|percent\w*|progress?o?|completion|completed?|done|fortschritt|avance|avancement"
    r"|выполнено",
    "status": r"status|estado|statut|etat|статус",
    "due": r"due|deadlines?|duedate|echeance|vencimiento|prazo|scadenza|fallig\w*|liefertermin",
    "release": r"release|arriv\w+|ready",
    "start": r"start(?:s|ing|date|time|datum|zeit)?|beginn?|anfang|debut|inicio|comienzo|inizio|начал[оа]",
    "end": r"end(?:s|e|ing|date|time|datum|zeit)?|finish|fin|fim|fine|termino|окончани[ея]|конец",
    "owner": r"owners?|lead|assigne\w+|asignad[oa]s?|respons[ai]\w+|verantwortlich\w*|zustandig"
    r"|исполнител\w+|ответственный",
    "resources": r"ress?ourc(?:es?|ing)|ressourcen(?:namen)?|recursos?|ресурсы?",
    "allowed": r"machines?|maschinen?|maquinas?|workcenters?|workstations?|станок",
    "quantity": r"quantity|qty|menge|cantidad|quantite",
    "family": r"family|familie|familia|famille",
    "duration": r"dura[tcsz]\w*|duree|dur|\w*dauer|efforts?|estimates?|estimation|times?|runtime"
    r"|realtime|walltime|burst|wcet|tiempo|temps?o?|aufwand|длительность|время",
    "id": r"task(?:s|id|name)?|activit\w+|jobs?|id|name|description|feature|tache|atividade|nombre|nome",
}

# Words that leave the meaning of the others as it is. With any other, a field is only likely.
NEUTRAL = (
    "task tasks job jobs activity activities op operation process order id ids no name names number code "
    "list "
    "of the in on to by for s date dates at planned plan scheduled expected estimated est required needed "
    "total "
    "immediate direct work working business processing proc run execution exec base normal standard "
    "project eligible usable alternative possible assigned "
    "de du del la le fecha data datum дата estimado estimada estimee estimees "
    "tache tarea tarefa previsto prevista"
)
# Words of a record, a rival estimate or a computed figure. Such a column is not taken for the plan's own.
ASIDE = (
    "actual real reel reelle reelles reales var delta diff deviation overrun "
    "spent logged early late earliest latest best worst optimistic pessimistic max "
    "maximum minimum crash variance slack float wait waiting turnaround response created updated cost "
    "rate count"
)

# Columns that name the tasks only where the links refer to them.
NUMBERING = (
    "#, no, nr, n°, number, row, line, ref, code, wbs, outline number, unique id, issue key, task #, task "
    "no, "
    "s/n, sn, s no, sl no, sr no, serial no, serial number"
)

# Columns that are pointed out, but never taken by their header.
DOUBTFUL = {
    "due": r"target|delivery|ship|shipping|promised?|need(?:ed)? (?:on|date)|required (?:by|date)",
    "owner": r"operators?|workers?|employees?|engineers?|dev(?:eloper)?s?|staff|team|role|crew|people",
    "allowed": r"equipment|station|line|device",
    "exclusions": r"tools?|moulds?|molds?|fixtures?|rooms?|conflicts?",
    "lag": r"delay|offset|lead time|gap|wait",
}
# Numbers under these are amounts of a resource.
DEMANDS = (
    r"n?cpus?|cores?|gpus?|threads?|nodes|mem(?:ory)?|ram|crews?|workers?|people|persons?|staff|manpower|labou?r"
    r"|employees?|headcount|men|team size|res(?:ources?)?|r \d+|demand|operators?"
)
# Small numbers under these are no links, though they may equal the ids.
COUNTS = (
    r"itera\w+|prio\w*|rank|level|points?|cost|price|week|month|year|sprint|phase|group|team|version|score|size|slack"
    r"|float|[el][sf]|type|category|importance|risk|sort|colou?r|qty|count"
)
JOBS = r"jobs?|orders?|lot|batch|part|product|wo|auftrag|orden|ordre|заказ"
STEPS = r"ops?|operations?|opn|steps?|seq|sequence|stage|position|arbeitsgang|operacion|операция"
FAMILIES = r"colou?r|material|product|type|group|tool|mou?ld|category|grade|size"
PER_PIECE = r"per (?:unit|piece|pc|item|part)|cycle time|unit time"
# The three estimates of PERT.
ESTIMATES = (r"optimis\w+|best|^(?:a|t?o)$", r"likely|probable|^t?m$", r"pess?imis\w+|worst|^(?:b|t?p)$")
