package dev.rcu.spring.source;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.events.AliasEvent;
import org.yaml.snakeyaml.events.CollectionEndEvent;
import org.yaml.snakeyaml.events.CollectionStartEvent;
import org.yaml.snakeyaml.events.Event;
import org.yaml.snakeyaml.events.MappingStartEvent;
import org.yaml.snakeyaml.events.ScalarEvent;
import org.yaml.snakeyaml.parser.Parser;
import org.yaml.snakeyaml.parser.ParserImpl;
import org.yaml.snakeyaml.reader.StreamReader;

/**
 * Measures a YAML file as a stream, before Boot builds it in memory and expands its aliases without bound. It also refuses
 * what Boot would read in silence as something else.
 */
final class YamlInspector {

    private final String file;
    private final Budget budget;
    private final Map<String, Extent> anchors = new HashMap<>();
    private final Deque<Open> open = new ArrayDeque<>();
    private int line;

    private YamlInspector(String file, Budget budget) {
        this.file = file;
        this.budget = budget;
    }

    static void inspect(String file, byte[] content, Budget budget) {
        String text = Encodings.decodeYaml(file, content);
        int number = 0;
        for (String each : (Iterable<String>) text.lines()::iterator) {
            number++;
            if (each.length() > budget.limits.lineLength()) {
                throw Budget.tooLarge(
                        file, number, "has a line of more than " + budget.limits.lineLength() + " characters");
            }
        }
        LoaderOptions options = new LoaderOptions();
        options.setCodePointLimit(Integer.MAX_VALUE);
        YamlInspector inspector = new YamlInspector(file, budget);
        Parser parser = new ParserImpl(new StreamReader(text), options);
        while (!parser.checkEvent(Event.ID.StreamEnd)) {
            inspector.accept(parser.getEvent());
        }
    }

    private void accept(Event event) {
        line = event.getStartMark().getLine() + 1;
        if (event instanceof CollectionStartEvent start) {
            requireMappingAtTheTop(event instanceof MappingStartEvent);
            open.push(new Open(start.getAnchor(), event instanceof MappingStartEvent));
            anchors.remove(start.getAnchor());
            budget.checkDepth(file, line, open.size());
        } else if (event instanceof CollectionEndEvent) {
            Open closed = open.pop();
            // An empty collection becomes a key of its own.
            complete(
                    closed.anchor,
                    new Extent(Math.max(1, closed.keys), closed.text, closed.depth),
                    closed.keys == 0 ? 1 : 0);
        } else if (event instanceof ScalarEvent scalar) {
            requireMappingAtTheTop(scalar.getValue().isEmpty());
            if (isKeyNext()) {
                Encodings.checkKey(file, line, scalar.getValue());
            }
            complete(scalar.getAnchor(), new Extent(1, scalar.getValue().length(), 0), isKeyNext() ? 0 : 1);
        } else if (event instanceof AliasEvent alias) {
            Extent target = anchors.get(alias.getAnchor());
            if (target == null) {
                throw refusal(
                        "is not valid YAML: an alias has no anchor, or is inside it; quote a value that starts with *");
            }
            complete(null, target, target.keys);
        }
    }

    private void requireMappingAtTheTop(boolean acceptable) {
        if (open.isEmpty() && !acceptable) {
            throw refusal("holds no keys; YAML needs a colon and a space after each key");
        }
    }

    private boolean isKeyNext() {
        Open parent = open.peek();
        return parent != null && parent.isMapping && parent.keyLength < 0;
    }

    private void complete(@Nullable String anchor, Extent node, long newKeys) {
        if (anchor != null) {
            anchors.put(anchor, node);
        }
        Open parent = open.peek();
        if (parent == null) {
            return;
        }
        budget.addKeys(file, line, newKeys);
        budget.checkDepth(file, line, open.size() + node.depth);
        if (isKeyNext()) {
            parent.keyLength = node.text;
            return;
        }
        parent.keys += node.keys;
        parent.text += node.text + node.keys * Math.max(0, parent.keyLength);
        parent.depth = Math.max(parent.depth, node.depth + 1);
        parent.keyLength = -1;
        if (parent.text > budget.limits.expandedSize()) {
            throw Budget.tooLarge(file, line, "expands to more than " + budget.limits.expandedSize() + " characters");
        }
    }

    private Rejection refusal(String cause) {
        return new Rejection(Fault.inFile(file, line, cause));
    }

    /** A node as Boot flattens it: its keys, the characters of those and their values, and its height. */
    private record Extent(long keys, long text, long depth) {}

    private static final class Open {
        final @Nullable String anchor;
        final boolean isMapping;
        long keys;
        long text;
        long depth;

        /** Of the key whose value comes next; negative if a key comes next. */
        long keyLength = -1;

        Open(@Nullable String anchor, boolean isMapping) {
            this.anchor = anchor;
            this.isMapping = isMapping;
        }
    }
}
