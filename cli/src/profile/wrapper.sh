#!/bin/sh
# Runs rustc or rustdoc with the flags in the file beside this one.

# Build scripts and macros are compiled without a target, and get no hooks.
case " $* " in
    *" --target "*) ;;
    *) exec "$@" ;;
esac

level=0 asserts=
for argument; do
    case $argument in
        -O) level=3 ;;
        opt-level=* | -Copt-level=*) level=${argument#*=} ;;
        debug-assertions* | -Cdebug-assertions*) asserts=given ;;
    esac
done

# Below level 2, rustc takes generic code from the prebuilt standard library, which has no hooks. Level 0 implies debug
# assertions, and they stay.
case $level,$asserts in
    [23],*) ;;
    0,) set -- "$@" -Copt-level=2 -Cdebug-assertions=on ;;
    *) set -- "$@" -Copt-level=2 ;;
esac
exec "$@" "@${0%/*}/flags"
