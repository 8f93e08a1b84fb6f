package dev.rcu.spring.rollout;

import dev.rcu.spring.RcuFailureRule;
import dev.rcu.spring.reader.Request;
import dev.rcu.spring.section.Pin;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One request during a trial. End it after its pin has been closed, since that runs the application's rules. */
public final class Visit {

    /** Also the status of a response that an exception has cut short. */
    public static final int SERVER_ERROR = 500;

    private final Request request;
    private final Pin pin;
    private final Judge.@Nullable Ticket ticket;
    private final List<RcuFailureRule> rules;

    Visit(Request request, Pin pin, Judge.@Nullable Ticket ticket, List<RcuFailureRule> rules) {
        this.request = request;
        this.pin = pin;
        this.ticket = ticket;
        this.rules = rules;
    }

    public Pin pin() {
        return pin;
    }

    /** A second call counts for nothing. */
    public void end(int status) {
        if (ticket != null) {
            ticket.end(rules.isEmpty() ? status >= SERVER_ERROR : isFailure(status, ticket));
        }
    }

    private boolean isFailure(int status, Judge.Ticket ended) {
        RcuFailureRule.Reply reply =
                new RcuFailureRule.Reply(request.method(), request.path(), status, Duration.ofNanos(ended.age()));
        return rules.stream().anyMatch(rule -> rule.isFailure(reply));
    }

    /** For a client that has left without an answer. */
    public void abandon() {
        if (ticket != null) {
            ticket.abandon();
        }
    }
}
