"""`fclp convert`, once its options are known."""

from collections.abc import Iterator, Sequence
from functools import partial

from fclp import api, limits
from fclp.cli import reading, terminal
from fclp.cli.status import Status
from fclp.formats import files, table
from fclp.pipeline import convert, load, routes


def run(
    paths: Sequence[str],
    *,
    source: str | None = None,
    constants: Sequence[str] = (),
    charset: str | None = None,
    target: str | None = None,
    output: str | None = None,
    ground: bool = False,
    lifted: bool = False,
    closed: bool = False,
    encoding_path: str | None = None,
    fact_folder: str | None = None,
    time_limit: float | None = None,
    memory_limit: float | None = None,
) -> Status:
    deadline = limits.asked(time_limit, memory_limit)
    read = partial(reading.within, deadline)
    program, tables = read(partial(reading.load, paths, source, constants, fact_folder, charset))
    chosen = target or table.by_extension(output or "") or "dusa"
    if program.format == "souffle" and chosen in ("asp", "datalog"):
        routes.remark(program)
    encoding = None
    if encoding_path is not None:
        encoding = read(partial(api.load, encoding_path, charset=charset))
    route = partial(
        convert.to_text, program, ground=ground, lifted=lifted, closed=closed, encoding=encoding
    )

    def text(to: str | None) -> Iterator[str]:
        return deadline.enforce("translating", partial(route, to, deadline=deadline))

    if output is None or output == files.STANDARD:
        write = partial(terminal.write, text(target))
    else:
        for each in filter(None, (program, encoding)):
            files.refuse_to_overwrite(output, [*load.input_paths(each), *tables])
        write = partial(files.write, output, text(target or table.by_extension(output)))
    deadline.enforce("writing the output", write)
    return Status.SUCCESS
