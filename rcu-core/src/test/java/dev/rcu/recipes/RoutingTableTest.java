package dev.rcu.recipes;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.RcuCell;
import dev.rcu.RcuDomain;
import dev.rcu.ReadSection;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

class RoutingTableTest {

    @Test
    void theOldTableIsClosedAndTheNewOneIsNot() {
        String address = "10.0.0.1";

        try (RcuDomain rcu = RcuDomain.create("routes")) {
            RcuCell<Routes> routes = rcu.cell(Routes.load());

            try (ReadSection section = rcu.read()) {
                routes.get().lookup(address);
            }

            rcu.retire(routes.swap(Routes.load()));
        }

        assertThat(Routes.EVENTS).containsExactly("load", "lookup 10.0.0.1", "load", "close");
    }

    private static final class Routes implements AutoCloseable {
        static final List<String> EVENTS = new CopyOnWriteArrayList<>();

        static Routes load() {
            EVENTS.add("load");
            return new Routes();
        }

        void lookup(String address) {
            EVENTS.add("lookup " + address);
        }

        @Override
        public void close() {
            EVENTS.add("close");
        }
    }
}
