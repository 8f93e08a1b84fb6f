package dev.rcu.spring.reader;

import java.util.function.Supplier;

/**
 * What a request's pin remembers of it, since servers recycle their requests.
 *
 * @param hasInput whether it is a reactive one with a body or a query. Actuator offers no other way to tell.
 */
public record Request(String method, String path, boolean hasInput) implements Supplier<String> {

    /** For stall reports. Path parameters can hold a session id. */
    @Override
    public String get() {
        return method + " " + path.replaceAll(";[^/]*", "");
    }
}
