"""Small inputs, each in the shape of a kind of real file that is easily misread."""

from datetime import datetime

from openpyxl.styles import Font

from tests.support.reading import workbook

INPUTS = {
    "assigned-to.csv": """\
Task,Hours,Assigned to,Depends on
Cut,4,Ann,
Weld,4,Ann,
Paint,2,Bob,Cut
""",
    "camel-links.csv": """\
taskID,task,predecessorTaskIDs,bestCaseHours,expectedHours,worstCaseHours
A,Pick venue,,2,4,7
B,Print cards,A,1,3,4
C,Book band,A,3,5,9
D,Send cards,"B, C",1,2,3
""",
    "dates-only.csv": """\
Task Name,Start Date,End Date
Survey,2027-03-01,2027-03-02
Quote,2027-03-03,2027-03-05
""",
    "day-off.csv": """\
Task,Duration,Earliest start
Audit,5 days,2014-10-27
""",
    "edge-weights.dot": """\
digraph "fan" {
\ta\t [Weight=2];
\tb\t [Weight=4];
\ta -> b\t [Weight=3];
\tc\t [Weight=4];
\ta -> c\t [Weight=3];
}
""",
    "elapsed-lag.csv": """\
ID,Name,Duration,Predecessors
1,Pour,1 day,
2,Load,1 day,1FS+55 edays
""",
    "empty-twin.csv": """\
ID,Task,Predecessor,Duration,Predecessors
1,Draft,,3,
2,Edit,,2,1
""",
    "heading-rows.csv": """\
Task,Duration
Milestone: Van chosen,
list vans,2 Days
test drive,1 Day
Milestone: Van on the road,
insure,1 Day
""",
    "hours-over-weekend.csv": """\
Task,Hours,Earliest start,Due,Depends on
Build,30,2027-03-05 08:00,2027-03-07,
Paint,10,,2027-03-07,Build
""",
    "implied-nodes.dot": """\
digraph G {
  u [size="3e9"];
  v [size="1e9"];
  root->u [size="1e8"];
  u->v [size="2e8"];
  v->end [size="1e8"];
}
""",
    "job-shop.csv": """\
job_id,operation_no,machine_id,processing_time
K1,1,Saw,3
K1,2,Drill,2
K2,1,Saw,2
K2,2,Drill,4
""",
    "joined-letters.csv": """\
CODE,PREDECESSORS,DAYS
A,,2
B,,4
C,AB,3
""",
    "lag-columns.csv": """\
ID,Name,Duration,Predecessors,Type,Lag
1,Trench,10,,,
2,Pipe,8,1,SS,5
""",
    "lags.csv": """\
ID,Active,Task Mode,Name,Duration,Predecessors,Outline Level
1,Yes,Auto Scheduled,Drain,4 hrs,,1
2,Yes,Auto Scheduled,Open,3 hrs,1FS+2h,1
3,Yes,Auto Scheduled,Scrub,5 hrs,2SS,1
""",
    "lower-case-link.csv": """\
ID,Task,Duration,Predecessors
1,Draft,3,
2,Edit,2,1fs
""",
    "machine-lists.csv": """\
Op,Usable_Machines,Duration
p,[0 1],4
q,[1],4
r,[0],4
""",
    "minutes-seconds.csv": """\
job,duration,needs
build,4:30,
test,12:10,build
lint,0:45,
deploy,2:05,"test, lint"
""",
    "needlessly-late.csv": """\
Task,Duration,Release,Due
a,2,,10
b,4,,7
c,1,,12
d,1,,10
e,6,,8
overdue,1,10,2
""",
    "no-header.csv": """\
begin,0
P,3,begin
Q,2,begin
R,4,P,Q
S,1,R
finish,0,R,S
""",
    "orders.csv": """\
Prod. Order,Mould,Needed on,Machine,Setup time,Processing time,UoM
7001,T-1,2027-03-01,11,1,12,hrs
7002,T-1,2027-03-01,12,1,12,hrs
7003,T-2,2027-03-03,11,0.5,4,hrs
""",
    "owner-progress.csv": """\
Task,Owner,Duration,% Complete
Write,Kim,4,100
Proof,Kim,4,50
Index,Kim,3,0
Cover,Lee,2,0
""",
    "per-machine.csv": """\
TP,P_0,P_1
T_0,6,2
T_1,3,7
""",
    "repeated-names.csv": """\
Tid,Task Name,Duration,Predecessors
1,Pour,2 days,
2,Sign-off,1 day,1
3,Frame,4 days,2
4,Sign-off,1 day,3
""",
    "same-step-per-order.csv": """\
Order,Task,Hours,Depends on
1001,Cut,1,
1001,Paint,2,Cut
1002,Cut,2,
1002,Paint,1,Cut
""",
    "slurm-elapsed.csv": """\
JobID|JobName|Elapsed|NCPUS|Dependency
101|prep|00:10:00|1|
102|sim|1-02:00:00|64|afterok:101
""",
    "stage-columns.csv": """\
order_id,wash time,dry time,deadline
L1,3,2,8
L2,1,4,6
""",
    "tool.csv": """\
Task,Duration,Tool
Cut,2,jig
Rout,3,jig
""",
    "trace.txt": """\
task_id\thash\tname\tstatus\tsubmit\tduration\trealtime\t%cpu
1\taa/000001\tsplit (x)\tCOMPLETED\t2027-03-01 08:00:00.000\t40s\t2s\t95.0%
2\tbb/000002\tcount (x)\tCOMPLETED\t2027-03-01 08:00:41.000\t1m 5s\t10s\t380.0%
""",
    "transposed.csv": """\
Jobs,1,2,3
p_j,4,2,3
r_j,0,1,0
d_j,9,3,6
""",
    "two-people.csv": """\
Task,Duration,Resources
Lift,4,"Kim, Lee"
Sweep,1,Kim
Oil,3,Lee
""",
    "two-tables.csv": """\
ID,Name,Begin date,End date,Duration,Completion,Cost,Predecessors,Resources,Notes
1,Design,2027-03-01,2027-03-05,5,0,0,,Ann,
2,Build,2027-03-08,2027-03-09,2,0,0,1,Bob,


ID,Name,Default role,Standard Rate
1,Ann,Joiner,282
2,Bob,Painter,258
""",
    "unit-suffixes.csv": """\
job,duration_s,due_min,needs
a,90,2,
b,60,2,a
""",
    "unknown-language.csv": """\
ID,이름,기간,선행 작업,개요 번호
1,정원,5,,1
2,"  땅 파기",2,,1.1
3,"  씨 뿌리기",3,2,1.2
""",
    "wbs-id.csv": """\
WBS ID,TaskName,Duration,Predecessor
1,Shed,9,
1.1,Measure,2,
1.2,Build,4,1.1
1.3,Inspect,3,1.2
2,Fence,5,
2.1,Measure,1,
2.2,Put up,4,2.1
""",
    "working-days.csv": """\
Task,Duration (working days),Earliest start,Due
Build,5,2027-03-04,2027-03-09
""",
}


def _wrong_sheet(book):
    book.active.title = "Plan"
    sheet = book.create_sheet("Timesheet")
    sheet.append([None, "Hours logged"])
    sheet.append(["Week 1", "Date/Task", 1, 2, 3, "Hours/Day"])
    sheet.append([None, datetime(2027, 3, 1), 3, None, None, 3])
    sheet.append([None, datetime(2027, 3, 2), None, 4, None, 4])
    sheet.append([None, "Hours W1", 3, 4, 0, 7])


def _bold_phases(book):
    book.active["A2"].font = book.active["A5"].font = Font(bold=True)


def _merged_header(book):
    for letter in "BCDEFG":
        book.active.merge_cells(f"{letter}3:{letter}4")


INPUTS["wrong-sheet.xlsx"] = workbook(
    ["Serial No.", "Task", "Task Dependencies", "Estimated efforts in hours", "Actual efforts in hours"],
    [1, "Sketch", None, 2, 3],
    [2, "Carve", 1, 7, 4],
    [3, "Varnish", 2, 1, 1],
    change=_wrong_sheet,
)
_PHASES = {
    "Prepare": (1, 5),
    "Clear plot": (1, 2),
    "Dig beds": (3, 5),
    "Plant": (6, 9),
    "Sow": (6, 6),
    "Mulch": (7, 9),
}
INPUTS["bold-phases.xlsx"] = workbook(
    ["Phase", "Start Date", "End Date", "Duration"],
    *([name, datetime(2027, 3, a), datetime(2027, 3, b), b - a + 1] for name, (a, b) in _PHASES.items()),
    change=_bold_phases,
)
_PLANNED = ["ACTIVITY", "PLAN START", "PLAN DURATION", "ACTUAL START", "ACTUAL DURATION", "PERCENT COMPLETE"]
INPUTS["legend.xlsx"] = workbook(
    [None, "Bakery opening"],
    [
        None,
        "Pick a period",
        None,
        None,
        None,
        None,
        "Highlight:",
        1,
        None,
        "Plan Duration",
        None,
        "Actual Start",
    ],
    [None, *_PLANNED, "PERIODS"],
    [*[None] * 7, 1, 2, 3, 4, 5],
    [None, "Lease", 1, 2],
    [None, "Fit ovens", 3, 5],
    change=_merged_header,
)
