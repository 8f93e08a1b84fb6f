package dev.rcu.spring.source;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** The state of the files that exist in some places. Two equal stamps mean that nobody has saved in between. */
public final class Stamp {

    static final Stamp NONE = new Stamp(Map.of(), Instant.EPOCH);

    /** Some file systems keep times only to two seconds, so a file that young can change without a trace. */
    private static final Duration CLOCK_GRAIN = Duration.ofSeconds(2);

    /** Far past what a reload accepts. The rest of such a file goes by its size and times. */
    private static final long CHECKSUMMED = 64L << 20;

    private static final boolean UNIX =
            FileSystems.getDefault().supportedFileAttributeViews().contains("unix");
    private static final Mark UNREADABLE = new Mark(-1, Instant.EPOCH, Instant.EPOCH, null, 0);

    private final Map<Path, Mark> marks;
    private final Instant taken;

    private Stamp(Map<Path, Mark> marks, Instant taken) {
        this.marks = marks;
        this.taken = taken;
    }

    static Stamp of(Collection<Path> files, Stamp earlier) {
        Instant now = Instant.now();
        Map<Path, Mark> marks = new HashMap<>();
        for (Path file : files) {
            // java.io.File, because it answers for an absent file without making an exception.
            if (file.toFile().isFile()) {
                marks.put(file, earlier.markAgain(file));
            } else if (!file.toFile().exists() && Files.isSymbolicLink(file)) {
                marks.put(file, UNREADABLE);
            }
        }
        return new Stamp(marks, now);
    }

    private Mark markAgain(Path file) {
        try {
            BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
            Instant modified = attributes.lastModifiedTime().toInstant();
            // Unlike the time of modification, no writer can set this one back.
            Instant changed = UNIX ? ((FileTime) Files.getAttribute(file, "unix:ctime")).toInstant() : modified;
            Mark known = marks.getOrDefault(file, UNREADABLE);
            Mark same = new Mark(attributes.size(), modified, changed, attributes.fileKey(), known.checksum);
            return UNIX && same.equals(known) && changed.plus(CLOCK_GRAIN).isBefore(taken)
                    ? known
                    : new Mark(same.size, modified, changed, same.identity, checksum(file));
        } catch (IOException unreadable) {
            return UNREADABLE;
        }
    }

    private static long checksum(Path file) throws IOException {
        CRC32C checksum = new CRC32C();
        byte[] buffer = new byte[8192];
        try (InputStream content = Files.newInputStream(file)) {
            long total = 0;
            for (int count = content.read(buffer); count >= 0 && total < CHECKSUMMED; count = content.read(buffer)) {
                checksum.update(buffer, 0, count);
                total += count;
            }
        }
        return checksum.getValue();
    }

    /** Forgets what was saved after {@code time}, since one who began to read then may or may not have seen it. */
    Stamp asOf(Instant time) {
        Map<Path, Mark> certain = new HashMap<>(marks);
        certain.values().removeIf(mark -> mark.changed.isAfter(time) && !mark.changed.isAfter(taken));
        return new Stamp(certain, taken);
    }

    public Stamp and(Stamp other) {
        Map<Path, Mark> both = new HashMap<>(marks);
        both.putAll(other.marks);
        return new Stamp(both, Collections.min(List.of(taken, other.taken)));
    }

    /** Whether a file of {@code earlier} is gone, or one is empty that was not. A save can begin like either. */
    public boolean looksHalfSavedSince(Stamp earlier) {
        return halfSavedSince(earlier).findAny().isPresent();
    }

    /** As above, but only if that happened after {@code time}. */
    public boolean looksHalfSavedSince(Stamp earlier, Instant time) {
        return halfSavedSince(earlier).anyMatch(file -> lastTouched(file).isAfter(time));
    }

    private Stream<Path> halfSavedSince(Stamp earlier) {
        return Stream.concat(
                earlier.marks.keySet().stream().filter(file -> !marks.containsKey(file)),
                marks.keySet().stream().filter(file -> isEmpty(file) && !earlier.isEmpty(file)));
    }

    private boolean isEmpty(Path file) {
        return marks.getOrDefault(file, UNREADABLE).size == 0;
    }

    /** A deletion shows in the nearest folder that is left. */
    private static Instant lastTouched(Path file) {
        return Stream.iterate(file, Objects::nonNull, Path::getParent)
                .filter(Files::exists)
                .findFirst()
                .map(path -> Instant.ofEpochMilli(path.toFile().lastModified()))
                .orElse(Instant.EPOCH);
    }

    /** Refuses a file that is there, but can no longer be read. */
    void refuseUnreadableSince(Stamp earlier) {
        Stream.concat(
                        marks.keySet().stream()
                                .filter(file -> UNREADABLE.equals(marks.get(file))
                                        && !UNREADABLE.equals(earlier.marks.get(file))),
                        earlier.readableFiles().filter(file -> !marks.containsKey(file) && isObstructed(file)))
                .sorted()
                .findFirst()
                .ifPresent(file -> {
                    throw Rejection.retryable(Fault.inFile(
                            file.toString(), null, "cannot be read; check its permissions, or where it links to"));
                });
    }

    /** Whether it only looks deleted, because a folder above it is closed or links to nowhere. */
    private static boolean isObstructed(Path file) {
        return Stream.iterate(file.getParent(), Objects::nonNull, Path::getParent)
                .filter(path -> Files.exists(path, LinkOption.NOFOLLOW_LINKS))
                .findFirst()
                .filter(path -> !Files.exists(path) || (Files.isDirectory(path) && !Files.isExecutable(path)))
                .isPresent();
    }

    Stream<Path> readableFiles() {
        return marks.keySet().stream().filter(file -> !UNREADABLE.equals(marks.get(file)));
    }

    List<Long> checksums() {
        return marks.values().stream().map(Mark::checksum).sorted().toList();
    }

    boolean hasSameContent(Stamp other) {
        return marks.keySet().equals(other.marks.keySet())
                && marks.keySet().stream().allMatch(file -> hasSameContent(other, file));
    }

    boolean hasSameContent(Stamp other, Path file) {
        Mark one = marks.get(file);
        Mark two = other.marks.get(file);
        return one != null
                && two != null
                && (one.size > CHECKSUMMED ? one.equals(two) : one.size == two.size && one.checksum == two.checksum);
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
            long size,
            Instant modified,
            Instant changed,
            @Nullable Object identity,
            long checksum) {}
}
