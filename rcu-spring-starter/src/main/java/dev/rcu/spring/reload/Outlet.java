package dev.rcu.spring.reload;

import dev.rcu.spring.build.Candidate;
import dev.rcu.spring.source.Changes;

/** Decides what becomes of the changes that a reload finds. All but the last method run on the building thread. */
interface Outlet {

    Outlet PUBLISHING = (candidate, report) -> {
        try (candidate) {
            candidate.publish();
        }
        return report;
    };

    /** Before anything is built, and also if nothing has changed. Returns whether to go on, or throws a rejection. */
    default boolean wants(Changes changes) {
        return true;
    }

    /** Whether a candidate that has passed its checks is bound for a trial. */
    default boolean isForATrial(Candidate candidate) {
        return false;
    }

    /** Takes over a candidate that is ready. Returns what has come of it, given what publishing it amounts to. */
    Report take(Candidate candidate, Report ifPublished);
}
