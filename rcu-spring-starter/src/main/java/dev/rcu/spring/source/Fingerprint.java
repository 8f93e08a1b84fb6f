package dev.rcu.spring.source;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.Collection;
import java.util.HexFormat;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ObjectUtils;

/** Tells one change from another without holding a value, in eight bytes a key. */
public final class Fingerprint {

    /** A digest of each key with its new value, sorted. Those that give the version are apart. */
    private final long[] edits;

    private final long[] versionEdits;
    private final long ofKeys;
    private final @Nullable String version;

    /** @param version the new configuration's, if it has one of its own */
    Fingerprint(Collection<String> keys, Function<String, Optional<Object>> newValue, @Nullable String version) {
        MessageDigest sha = newDigest();
        this.edits = keys.stream()
                .filter(key -> !Snapshot.isVersion(key))
                .mapToLong(key -> digest(sha, key, newValue.apply(key)))
                .sorted()
                .toArray();
        this.versionEdits = keys.stream()
                .filter(Snapshot::isVersion)
                .mapToLong(key -> digest(sha, key, newValue.apply(key)))
                .sorted()
                .toArray();
        this.ofKeys = keys.stream()
                .mapToLong(key -> digest(sha, key, Optional.empty()))
                .sum();
        this.version = version;
    }

    private static MessageDigest newDigest() {
        try {
            return MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("Every JDK has SHA-256", e);
        }
    }

    private static long digest(MessageDigest sha, String key, Optional<Object> value) {
        sha.update(key.getBytes(StandardCharsets.UTF_8));
        value.ifPresent(present -> {
            sha.update((byte) 0);
            sha.update(
                    present instanceof ByteBuffer bytes
                            ? bytes.duplicate()
                            : StandardCharsets.UTF_8.encode(ObjectUtils.nullSafeToString(present)));
        });
        return ByteBuffer.wrap(sha.digest()).getLong();
    }

    public boolean isEmpty() {
        return edits.length + versionEdits.length == 0;
    }

    /** Whether this change has all of the other in it. A later version may, too. */
    public boolean includes(Fingerprint other) {
        return !isEmpty() && LongStream.of(other.edits).allMatch(edit -> Arrays.binarySearch(edits, edit) >= 0);
    }

    public boolean isSameAs(Fingerprint other) {
        return Arrays.equals(edits, other.edits) && Arrays.equals(versionEdits, other.versionEdits);
    }

    public @Nullable String version() {
        return version;
    }

    /** What the change is called in a fleet. It has too few bits of the values to confirm a guess at a secret. */
    public String mark() {
        return version != null
                ? "version " + version
                : "change " + HexFormat.of().toHexDigits(ofKeys) + "-"
                        + HexFormat.of()
                                .toHexDigits((short) LongStream.of(edits).sum());
    }
}
