package dev.rcu.spring.source;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The state of the configuration files that exist. Two equal stamps mean that nobody has saved in between. */
public final class Stamp {

    /** Up to this size the content counts too, because some file systems keep times only to the second. */
    private static final int CHECKSUMMED = 64 * 1024;

    private final Map<Path, Mark> marks;

    private Stamp(Map<Path, Mark> marks) {
        this.marks = marks;
    }

    static Stamp of(Collection<Path> files) {
        Map<Path, Mark> marks = new HashMap<>();
        for (Path file : files) {
            if (Files.isRegularFile(file)) {
                marks.put(file, mark(file));
            }
        }
        return new Stamp(marks);
    }

    private static Mark mark(Path file) {
        try {
            BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
            int checksum = attributes.size() <= CHECKSUMMED ? Arrays.hashCode(Files.readAllBytes(file)) : 0;
            return new Mark(
                    attributes.size(), attributes.lastModifiedTime().toInstant(), attributes.fileKey(), checksum);
        } catch (IOException unreadable) {
            return new Mark(-1, Instant.EPOCH, null, 0);
        }
    }

    /** Whether a file is empty that was not so in {@code earlier}. Saving in place begins like that. */
    public boolean hasFileEmptiedSince(Stamp earlier) {
        return marks.entrySet().stream()
                .anyMatch(
                        file -> file.getValue().size == 0 && !file.getValue().equals(earlier.marks.get(file.getKey())));
    }

    public boolean hasFileEmptiedSince(Instant time) {
        return marks.values().stream().anyMatch(mark -> mark.size == 0 && mark.modified.isAfter(time));
    }

    /** Whether the files of {@code earlier} are as they were. This one may know of more. */
    boolean agreesWith(Stamp earlier) {
        return marks.entrySet().containsAll(earlier.marks.entrySet());
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Stamp stamp && marks.equals(stamp.marks);
    }

    @Override
    public int hashCode() {
        return marks.hashCode();
    }

    private record Mark(
            long size, Instant modified, @Nullable Object identity, int checksum) {}
}
