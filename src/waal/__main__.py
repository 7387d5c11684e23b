import sys

from waal.pipeline.makefile import is_only_on_the_way

# The Makefile's call for a step. Most have nothing to do, and are answered before the slow imports.
match sys.argv[1:]:
    case ["run", "--if-outdated", step, "--for-make", goals, makefiles, *_] if is_only_on_the_way(
        step, goals, makefiles
    ):
        pass
    case _:
        from waal.pipeline.workers import collect_garbage_rarely

        collect_garbage_rarely()
        from waal.cli import main

        main()
