package dev.rcu.spring.autoconfigure;

import dev.rcu.spring.graph.StartUpMistake;
import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;

/** Turns a start-up mistake into Boot's description and action. It comes first, since Boot's own would say less. */
@Order(Ordered.HIGHEST_PRECEDENCE)
final class StartUpMistakeAnalyzer extends AbstractFailureAnalyzer<StartUpMistake> {

    @Override
    protected FailureAnalysis analyze(Throwable failure, StartUpMistake mistake) {
        return new FailureAnalysis(mistake.problem(), mistake.remedy(), mistake);
    }
}
