package dev.rcu.recipes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.rcu.RcuCell;
import dev.rcu.RcuDomain;
import dev.rcu.ReadSection;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

class HandlerSwapTest {

    private final RcuDomain rcu = RcuDomain.builder("handlers").checking(true).build();
    private final List<String> events = new CopyOnWriteArrayList<>();
    private final RcuCell<Handler> handler = rcu.cell(new Handler("old"));

    void dispatch(Runnable event) {
        try (ReadSection section = rcu.read()) {
            handler.get().handle(event);
        }
    }

    void install(Handler next) {
        Handler previous = handler.swap(next);
        rcu.synchronize();
        previous.tearDown();
    }

    @Test
    void theOldHandlerIsTornDownAfterItsLastEvent() {
        List<CompletableFuture<Void>> installed = new ArrayList<>();
        dispatch(() -> {
            installed.add(CompletableFuture.runAsync(() -> install(new Handler("new"))));
            await().until(() -> handler.getUnchecked().name.equals("new"));
            dispatch(() -> {});
        });
        installed.get(0).join();

        assertThat(events).containsExactly("new handled", "old handled", "old torn down");
    }

    private final class Handler {
        private final String name;

        Handler(String name) {
            this.name = name;
        }

        void handle(Runnable event) {
            event.run();
            events.add(name + " handled");
        }

        void tearDown() {
            events.add(name + " torn down");
        }
    }
}
