package dev.rcu.spring;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** What the beans of one application did, in order. */
public final class Journal {

    private final List<String> entries = new CopyOnWriteArrayList<>();

    public void add(String entry) {
        entries.add(entry);
    }

    public List<String> entries() {
        return List.copyOf(entries);
    }

    public List<String> entries(String prefix) {
        return entries.stream().filter(entry -> entry.startsWith(prefix)).toList();
    }
}
