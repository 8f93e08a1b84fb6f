package dev.rcu.spring.integration.http;

import dev.rcu.spring.build.Callback;
import dev.rcu.spring.build.Candidate;
import dev.rcu.spring.build.Preparer;
import dev.rcu.spring.build.Succession;
import dev.rcu.spring.generation.Lives;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;

/**
 * Checks and retires the HTTP clients in rebuilt beans. It is no {@code Client}, because they share no type: a bean may
 * be one, an HTTP interface over one, or a class with one in a field.
 */
public final class HttpClients implements Preparer, Callback {

    private final Lives lives;
    private final Transports transports = new Transports();

    public HttpClients(Lives lives) {
        this.lives = lives;
    }

    @Override
    public void prepare(String beanName, Object previous, Object next) {
        List<Object> before = partsOf(previous);
        List<Object> after = partsOf(next);
        forEachTransport(before, transports::closeAfter);
        forEachTransport(after, transports::closeAfter);
        BaseUrls.check(before, after);
    }

    @Override
    public void replay(Candidate candidate) {
        for (Succession succession : candidate.successions()) {
            // Only then, because a connector that was a singleton has now made way for its fresh copy.
            candidate.whenLive(() -> {
                List<Object> kept = new ArrayList<>();
                forEachTransport(partsOf(succession.next().bean), (user, transport) -> kept.add(transport.client()));
                forEachTransport(partsOf(succession.previous().bean), (user, transport) -> {
                    if (!kept.contains(transport.client())) {
                        succession.previous().life.onEnd(() -> transports.trim(transport));
                    }
                });
            });
        }
    }

    private List<Object> partsOf(Object bean) {
        return Parts.of(bean, lives::isAnotherBean);
    }

    /** With the request factory or connector that has it. */
    private void forEachTransport(List<Object> parts, BiConsumer<Object, Transport> action) {
        for (Object part : parts) {
            if (part.getClass().getName().startsWith("org.springframework.http.client.")) {
                Parts.fieldsOf(part).stream()
                        .flatMap(field -> Transport.of(field).stream())
                        .filter(transport -> !lives.isAnotherBean(transport.client()))
                        .forEach(transport -> action.accept(part, transport));
            }
        }
    }
}
