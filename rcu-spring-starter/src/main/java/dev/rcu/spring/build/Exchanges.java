package dev.rcu.spring.build;

import java.util.List;

/** Warns of what the first instance and ordinary beans gave each other by hand, which no rebuilding repeats or undoes. */
record Exchanges(Builder builder, Candidate candidate) {

    void inspect(Succession succession) {
        if (succession.next().life != succession.previous().life) {
            warnIfUnfilled(succession);
            warnIfRegistered(succession);
        }
    }

    private void warnIfUnfilled(Succession succession) {
        List<String> fillers = builder.ledger.fillersOf(succession.name()).stream()
                .filter(name -> !builder.generations().isProtected(name))
                .toList();
        if (!fillers.isEmpty() && !new Handovers(builder.beanFactory).hasOneFor(succession.next().bean)) {
            candidate.warn(
                    succession,
                    "the new instance lacks what '%s' put into the first one at start-up; protect that bean too, or add an RcuHandover"
                            .formatted(String.join("', '", fillers)));
        }
    }

    /** One that has something to close is trusted to take itself off the list. */
    private void warnIfRegistered(Succession succession) {
        if (succession.previous().life.needsClosing()) {
            return;
        }
        builder.graph.servicesOf(succession.name()).forEach((name, service) -> {
            if (Belongings.of(Object.class, List.of(service)).contains(succession.previous().bean)) {
                candidate.warn(
                        succession,
                        "'%s' keeps the old instance itself; inject the protected bean there instead".formatted(name));
            }
        });
    }
}
