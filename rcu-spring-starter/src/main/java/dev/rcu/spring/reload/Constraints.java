package dev.rcu.spring.reload;

import java.util.MissingResourceException;
import java.util.ResourceBundle;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.context.i18n.LocaleContextHolder;
import org.springframework.validation.ObjectError;

/** Recognises Bean Validation's own messages, in which a number is the constraint's limit and never the value. */
final class Constraints {

    private static final String BUNDLE = "org.hibernate.validator.ValidationMessages";

    private Constraints() {}

    /** Boot drops the violation behind an error, so the message is compared with the template for its constraint. */
    static boolean isStandard(ObjectError error) {
        String message = String.valueOf(error.getDefaultMessage());
        return messages("." + error.getCode() + ".message")
                .anyMatch(standard -> standard.matcher(message).matches());
    }

    static Stream<Pattern> standardMessages() {
        return messages(".message");
    }

    private static Stream<Pattern> messages(String suffix) {
        ResourceBundle templates;
        try {
            templates = ResourceBundle.getBundle(BUNDLE, LocaleContextHolder.getLocale());
        } catch (MissingResourceException anotherValidator) {
            return Stream.empty();
        }
        return templates.keySet().stream()
                .filter(key -> key.endsWith(suffix))
                .map(key -> Pattern.compile(asPattern(templates.getString(key))));
    }

    private static String asPattern(String template) {
        return Stream.of(template.split("\\$?\\{[^}]*}", -1))
                .map(Pattern::quote)
                .collect(Collectors.joining("(?:or equal to )?[-+.\\dE]*"));
    }
}
