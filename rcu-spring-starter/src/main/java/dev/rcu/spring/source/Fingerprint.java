package dev.rcu.spring.source;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ObjectUtils;

/** Tells one change from another without holding a value. Credentials that are issued anew by themselves are left out. */
public final class Fingerprint {

    /** So few that they cannot confirm a guess at a secret. With the keys, they still tell changes apart. */
    private static final int SHARED_DIGITS = 4;

    private final SortedMap<String, String> digests = new TreeMap<>();
    private final @Nullable String version;

    /**
     * @param values the new value of each changed key
     * @param version the new configuration's, if it has one of its own
     */
    Fingerprint(Map<String, Optional<Object>> values, @Nullable String version) {
        values.forEach(
                (key, value) -> digests.put(key, value.map(Fingerprint::digest).orElse("")));
        this.version = version;
    }

    private static String digest(Object value) {
        try {
            MessageDigest digest = MessageDigest.getInstance("SHA-256");
            digest.update(
                    value instanceof ByteBuffer bytes
                            ? bytes.duplicate()
                            : StandardCharsets.UTF_8.encode(ObjectUtils.nullSafeToString(value)));
            return HexFormat.of().formatHex(digest.digest());
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("Every JDK has SHA-256", e);
        }
    }

    public boolean isEmpty() {
        return digests.isEmpty();
    }

    /** Whether this change has all of the other in it. A later version may, too. */
    public boolean includes(Fingerprint other) {
        return !isEmpty()
                && other.digests.entrySet().stream()
                        .allMatch(entry -> Snapshot.isVersion(entry.getKey())
                                || entry.getValue().equals(digests.get(entry.getKey())));
    }

    public boolean isSameAs(Fingerprint other) {
        return digests.equals(other.digests);
    }

    public @Nullable String version() {
        return version;
    }

    /** What the change is called in a fleet. */
    public String mark() {
        return version != null
                ? "version " + version
                : "change " + digest(digests.keySet().toString()).substring(0, 16) + "-"
                        + digest(digests.toString()).substring(0, SHARED_DIGITS);
    }
}
