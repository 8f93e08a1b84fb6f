package dev.rcu.sample;

import dev.rcu.spring.RcuProtected;
import org.springframework.stereotype.Component;

/** Built from {@link Routing}, and so rebuilt with it. It is injected like any other bean. */
@Component
@RcuProtected
class RoutingTable {

    private final Routing routing;
    private final int longestPrefix;

    RoutingTable(Routing routing) {
        this.routing = routing;
        this.longestPrefix = routing.carriers().keySet().stream()
                .mapToInt(String::length)
                .max()
                .orElse(0);
    }

    String carrierFor(String postcode) {
        for (int length = Math.min(longestPrefix, postcode.length()); length > 0; length--) {
            String carrier = routing.carriers().get(postcode.substring(0, length));
            if (carrier != null) {
                return carrier;
            }
        }
        return routing.defaultCarrier();
    }
}
