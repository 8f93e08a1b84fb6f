package dev.rcu.spring.reload;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.spring.AppTest;
import dev.rcu.spring.RcuProtected;
import jakarta.validation.ConstraintViolationException;
import jakarta.validation.Validation;
import jakarta.validation.ValidatorFactory;
import jakarta.validation.constraints.Positive;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.scheduling.annotation.EnableScheduling;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.util.Assert;

/** A short value garbles no standard message, and still does not show. */
class FixedWordsTest extends AppTest {

    @Test
    void standardWordsStayWhereAValueIsTheSame() {
        String yaml = "{delay: %s, size: %s, own: %s}";
        app.yaml(yaml.formatted("1h", 1, 1)).start(Scheduling.class, Job.class);

        assertThat(app.reload(yaml.formatted("a", 1, 1)).toString()).contains("'***' is not a valid duration");
        assertThat(app.reload(yaml.formatted(0, 1, 1)).toString()).contains("'run' must be greater than 0");
        assertThat(app.reload(yaml.formatted("1h", 0, 1)).toString()).contains("size: must be greater than 0");
        assertThat(app.reload(yaml.formatted("1h", 1, 77)).toString()).contains("size must be greater than ***");
    }

    @Test
    void aValueThatHasTheWordsInItIsStillMasked() {
        List<Pattern> fixed = FixedWords.in(new IllegalArgumentException());
        for (String value : List.of("is not a valid duration", "x7 is not a valid duration y8")) {
            assertThat(new Redactor(List.of(value), Stream::empty).redact("got " + value, fixed))
                    .isEqualTo("got ***");
        }
    }

    record Size(@Positive int size) {}

    @EnableScheduling
    static class Scheduling {}

    @RcuProtected
    static class Job {
        Job(@Value("${size}") int size, @Value("${own}") int own) {
            if (size < 1) {
                try (ValidatorFactory validators = Validation.buildDefaultValidatorFactory()) {
                    throw new ConstraintViolationException(
                            validators.getValidator().validate(new Size(size)));
                }
            }
            Assert.isTrue(own == 1, "size must be greater than " + own);
        }

        @Scheduled(fixedDelayString = "${delay}")
        void run() {}
    }
}
