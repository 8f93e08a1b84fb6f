package dev.rcu.spring.source;

import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.origin.OriginLookup;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.PropertySource;
import org.springframework.core.io.InputStreamSource;

/** What one reading has used of the {@link Limits}. Each method throws a {@link Rejection} past one. */
final class Budget {

    final Limits limits;
    private long bytes;
    private long keys;

    Budget(Limits limits) {
        this.limits = limits;
    }

    /** Reads no more of a file than is left. */
    byte[] read(String file, InputStreamSource source) throws IOException {
        try (InputStream stream = source.getInputStream()) {
            byte[] content = stream.readNBytes((int) Math.min(Integer.MAX_VALUE - 8, limits.size() - bytes + 1));
            addBytes(file, content.length);
            return content;
        }
    }

    void addBytes(String file, long count) {
        bytes += count;
        if (bytes > limits.size()) {
            throw tooLarge(file, null, "takes the configuration past " + limits.size() + " bytes");
        }
    }

    void addKeys(String file, @Nullable Integer line, long count) {
        keys += count;
        if (keys > limits.keys()) {
            throw new Rejection(Fault.inFile(
                    file,
                    line,
                    "takes the configuration past " + limits.keys()
                            + " keys, with aliases expanded (rcu.limits.keys)"));
        }
    }

    void checkDepth(String file, @Nullable Integer line, long depth) {
        if (depth > limits.depth()) {
            throw new Rejection(
                    Fault.inFile(file, line, "is nested more than " + limits.depth() + " deep (rcu.limits.depth)"));
        }
    }

    void checkKeyDepths(String file, PropertySource<?> source) {
        if (source instanceof EnumerablePropertySource<?> enumerable) {
            for (String key : enumerable.getPropertyNames()) {
                long depth = 1 + key.chars().filter(c -> c == '.' || c == '[').count();
                if (depth > limits.depth()) {
                    checkDepth(
                            file,
                            Fault.at(key, OriginLookup.getOrigin(source, key), "")
                                    .line(),
                            depth);
                }
            }
        }
    }

    /** For a source that somebody else has fetched and parsed. */
    void addParsed(PropertySource<?> source) {
        addKeys(Fault.nameOf(source), null, Contents.keysOf(source).size());
        checkKeyDepths(Fault.nameOf(source), source);
    }

    static Rejection tooLarge(String file, @Nullable Integer line, String problem) {
        return new Rejection(Fault.inFile(file, line, problem + " (rcu.limits.size)"));
    }
}
