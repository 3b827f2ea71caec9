# RUN: %python %s %t %S/Inputs/echo.gm
"""Dates and times as seconds, against Python's datetime."""
import sys
from datetime import datetime, timedelta, timezone

from files import enter_scratch, on, rows_of, save
from gmtest import execute

enter_scratch()
execute(["gmc", sys.argv[2], "-o", "echo"])


def run(cells, *options, ranks=1, status=0, name="g.csv"):
    lines = (f'{n},{n + 1},"{cell}"\n' for n, cell in enumerate(cells))
    save("g.csv", "source,target,when\n" + "".join(lines))
    if name != "g.csv":
        execute(["gm-graph", "convert", "g.csv", name])
    command = ["./echo", name, "value=when", "--edge-output", "-", *options]
    done = execute([*on(ranks), *command], status)
    if status:
        return done.stderr
    return [float(row[2]) for row in rows_of(done.stdout)[1:]]


# Only the last rows show which number is the day.
days = [datetime(2024, 2, 1 + n % 12, tzinfo=timezone.utc) for n in range(700)]
days += [datetime(1999, 12, 31, tzinfo=timezone.utc)]
times = [day + timedelta(hours=14, minutes=5, seconds=9) for day in days]
for spelling in (
    "%Y-%m-%d", "%Y/%m/%d", "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%Y", "%-m/%-d/%y",
    "%d-%b-%y", "%d %B %Y", "%b %-d, %Y", "%Y-%m-%dT%H:%M:%SZ",
    "%Y-%m-%d %H:%M:%S.%f", "%m/%d/%Y %I:%M:%S %p", "%a, %d %b %Y %T GMT",
):
    moments = times if "%M" in spelling or "%T" in spelling else days
    cells = [moment.strftime(spelling) for moment in moments]
    wanted = [moment.timestamp() for moment in moments]
    assert run(cells) == wanted, spelling
    if spelling == "%m/%d/%Y":
        assert run(cells, "--threads", 2, ranks=3) == wanted
        assert run(cells, ranks=2, name="g.gmg") == wanted

zoned = ["2024-03-31T03:00:00.25+02:00", "1969-12-31 23:00:00-0030"]
assert run(zoned) == [datetime.fromisoformat(x).timestamp() for x in zoned]
assert run(["14:30", "1:02:03 AM"]) == [52200, 3723]
assert run(["1970-01-02", ""], "--missing", "1970-01-03") == [86400, 172800]

doubtful = ["01/01/2024", "03/04/2024"]
for where in {}, {"ranks": 2}, {"name": "g.gmg"}:
    message = run(doubtful, status=1, **where)
    assert "'03/04/2024'" in message and "--dates" in message, message
for order, month, day in ("day-first", 4, 3), ("month-first", 3, 4):
    wanted = datetime(2024, month, day, tzinfo=timezone.utc).timestamp()
    assert run(doubtful, "--dates", order)[1] == wanted
assert "several orders" in run(["13/01/2024", "01/13/2024"], status=1)
assert "numbers and dates" in run(["1.5", "2024-01-05"], status=1)
assert "g.csv:3:" in run(["2024-02-28", "2024-02-30"], status=1)

# It is no weight unless it is named.
save("g.csv", 'source,target,x\n1,2,"Jan 5, 2024"\n')
assert "times, dates" in execute(["./echo", "g.csv"], status=1).stderr
