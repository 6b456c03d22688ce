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

# The usual passes of the optimiser. rustc's own list begins with the one that marks functions for the sanitiser, and
# LLVM then keeps loads that it would have removed. So the list is spelt out here, and the flags mark them after it.
early=lower-expect,simplifycfg,sroa,early-cse
case $level in
    3) passes="inferattrs function($early,callsite-splitting) thinlto<O3>" ;;
    *) passes="inferattrs function($early) thinlto<O2>" ;;
esac
exec "$@" -Cno-prepopulate-passes "-Cpasses=$passes" "@${0%/*}/flags"
