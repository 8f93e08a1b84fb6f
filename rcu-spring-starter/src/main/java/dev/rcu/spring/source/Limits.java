package dev.rcu.spring.source;

/**
 * What a reload refuses to read.
 *
 * @param size the bytes of all files together
 * @param depth how deeply a key may be nested
 * @param keys the keys of all files together, with YAML aliases expanded
 */
public record Limits(long size, int depth, int keys) {

    /** SnakeYAML takes quadratic time over one line. */
    long lineLength() {
        return size / 32;
    }

    /** Nesting, aliases and placeholders repeat text, so this is all that bounds the memory for the keys. */
    long expandedSize() {
        return size * 4;
    }
}
