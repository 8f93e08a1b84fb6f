package dev.rcu.spring.callback;

import dev.rcu.spring.build.Callback;
import dev.rcu.spring.build.Candidate;
import dev.rcu.spring.build.Client;
import dev.rcu.spring.build.Preparer;
import dev.rcu.spring.build.Succession;
import java.util.List;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.core.Ordered;
import org.springframework.util.ReflectionUtils;
import org.springframework.util.function.SingletonSupplier;

/** Takes each rebuilt instance through the steps of the {@link Client} that knows its type. */
public final class Clients implements Preparer, Callback, Ordered {

    private final SingletonSupplier<List<Client<?>>> clients;

    public Clients(ObjectProvider<Client<?>> clients) {
        this.clients = SingletonSupplier.of(() -> clients.orderedStream().toList());
    }

    @Override
    public void prepare(String beanName, Object previous, Object next) throws Exception {
        for (Client<?> client : clientsOf(previous, next)) {
            check(client, beanName, previous, next);
        }
    }

    @Override
    public void replay(Candidate candidate) {
        for (Succession succession : candidate.successions()) {
            for (Client<?> client : clientsOf(succession.previous().bean, succession.next().bean)) {
                candidate.whenLive(() -> replace(client, succession));
            }
        }
    }

    /** None if the same object was returned again. */
    private List<Client<?>> clientsOf(Object previous, Object next) {
        return clients.obtain().stream()
                .filter(client -> previous != next
                        && client.type().isInstance(previous)
                        && client.type().isInstance(next))
                .toList();
    }

    private static <T> void check(Client<T> client, String name, Object previous, Object next) throws Exception {
        client.check(name, client.type().cast(previous), client.type().cast(next));
    }

    private static <T> void replace(Client<T> client, Succession succession) {
        T previous = client.type().cast(succession.previous().bean);
        succession.previous().life.onFarewell(() -> finish(client, succession.name(), previous));
        client.moveOver(succession.name(), previous, client.type().cast(succession.next().bean));
    }

    private static <T> void finish(Client<T> client, String name, T previous) {
        try {
            client.finish(name, previous);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } catch (Exception e) {
            ReflectionUtils.rethrowRuntimeException(e);
        }
    }

    /** Late, because a client that has connected can no longer be configured. */
    @Override
    public int getOrder() {
        return LOWEST_PRECEDENCE - 1;
    }
}
