package dev.rcu.spring.source;

import static java.util.Objects.requireNonNullElse;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Finds the files that Boot would misread. Decoding one more cleverly than Boot would be no help: the next restart would
 * undo the reload.
 */
final class Encodings {

    /** Without width anywhere, or a space at either end. Inside a key, such a space may be meant. */
    private static final Pattern INVISIBLE =
            Pattern.compile("[\\u200b\\ufeff]|^[\\u00a0\\u202f\\u3000]|[\\u00a0\\u202f\\u3000]$");

    private Encodings() {}

    /** As SnakeYAML does it: by the byte-order mark, or else as UTF-8. */
    static String decodeYaml(String file, byte[] content) {
        Charset charset = hasUtf16Mark(content) ? StandardCharsets.UTF_16 : StandardCharsets.UTF_8;
        String text = decode(content, charset)
                .orElseThrow(() -> refusal(file, "is not valid " + charset + "; save it as UTF-8"));
        if (text.indexOf(0) >= 0) {
            throw refusal(file, "has NUL bytes, as UTF-32 has, or UTF-16 without a byte-order mark; save it as UTF-8");
        }
        return text.startsWith("\ufeff") ? text.substring(1) : text;
    }

    /** As Boot does it: as ISO-8859-1, unless the location names an encoding. */
    static String decodeProperties(String file, byte[] content, @Nullable Charset declared, Consumer<Fault> warnings) {
        Charset charset = requireNonNullElse(declared, StandardCharsets.ISO_8859_1);
        String text = decode(content, charset)
                .orElseThrow(() -> refusal(file, "is not valid " + charset + ", which its location names"));
        if (text.indexOf(0) >= 0) {
            throw refusal(
                    file, "is UTF-16 or UTF-32, but Spring Boot reads it as " + charset + " and would lose its keys");
        }
        if (text.startsWith("\ufeff") || hasUtf8Mark(content)) {
            String cause = "starts with a byte-order mark, which Spring Boot reads as part of a key; save it without";
            String rest = text.substring(text.startsWith("\ufeff") ? 1 : 3);
            if (!isComment(rest.lines().findFirst().orElse(""))) {
                throw refusal(file, cause);
            }
            // Before a comment it makes a key that nobody reads, and loses none.
            warnings.accept(Fault.inFile(file, 1, cause));
            text = rest;
        }
        boolean multiByte = decode(content, StandardCharsets.UTF_8)
                .filter(utf8 -> utf8.length() < content.length)
                .isPresent();
        if (declared == null && multiByte) {
            int number = 0;
            for (String line : (Iterable<String>) text.lines()::iterator) {
                number++;
                if (!isComment(line) && line.chars().anyMatch(c -> c > 127)) {
                    warnings.accept(
                            Fault.inFile(
                                    file,
                                    number,
                                    "is UTF-8, but Spring Boot reads it as ISO-8859-1, which garbles accents; use \\u escapes or YAML"));
                    break;
                }
            }
        }
        return text;
    }

    /** Text that was saved as UTF-8 and read as ISO-8859-1, as its author saw it. Any other text stays as it is. */
    static String asTyped(String text) {
        return text.chars().anyMatch(c -> c > 0xFF)
                ? text
                : decode(text.getBytes(StandardCharsets.ISO_8859_1), StandardCharsets.UTF_8)
                        .orElse(text);
    }

    static boolean isComment(String propertiesLine) {
        String line = propertiesLine.stripLeading();
        return line.isEmpty() || line.startsWith("#") || line.startsWith("!");
    }

    /** Text pasted from a web page is often indented with such spaces, which then become part of the key. */
    static void checkKey(String file, int line, String key) {
        if (INVISIBLE.matcher(key).find()) {
            throw new Rejection(
                    Fault.inFile(file, line, "has a no-break space or another invisible character in a key"));
        }
    }

    static boolean hasUtf8Mark(byte[] content) {
        return content.length >= 3
                && content[0] == (byte) 0xEF
                && content[1] == (byte) 0xBB
                && content[2] == (byte) 0xBF;
    }

    private static boolean hasUtf16Mark(byte[] content) {
        int first = content.length < 2 ? 0 : ByteBuffer.wrap(content).getChar();
        return first == 0xFEFF || first == 0xFFFE;
    }

    private static Optional<String> decode(byte[] content, Charset charset) {
        try {
            return Optional.of(
                    charset.newDecoder().decode(ByteBuffer.wrap(content)).toString());
        } catch (CharacterCodingException e) {
            return Optional.empty();
        }
    }

    private static Rejection refusal(String file, String cause) {
        return new Rejection(Fault.inFile(file, null, cause));
    }
}
