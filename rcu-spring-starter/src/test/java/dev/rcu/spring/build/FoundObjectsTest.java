package dev.rcu.spring.build;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.spring.AppTest;
import dev.rcu.spring.Journal;
import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.ReloadResult.Outcome;
import jakarta.annotation.PostConstruct;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** An object that a {@code @Bean} method only picks belongs to no generation. */
class FoundObjectsTest extends AppTest {

    @Test
    void whatASingletonKeepsIsClosedOnlyWithTheApplicationAndOnlyIfItServed() {
        app.yaml("pick: a").start(Journal.class, Board.class, Picker.class);
        Journal journal = app.bean(Journal.class);

        app.yaml("pick: c").config().check();
        for (String pick : List.of("b", "a", "b")) {
            app.apply("pick: " + pick);
            app.awaitDrained();
        }
        assertThat(app.closed()).isEmpty();

        app.close();
        assertThat(journal.entries()).containsExactlyInAnyOrder("close a", "close b");
    }

    @Test
    void whatTheMethodMakesAndAlsoKeepsIsStillItsGenerations() {
        app.yaml("pick: a").start(Journal.class, Maker.class);

        app.apply("pick: b");
        app.awaitDrained();

        assertThat(app.closed()).containsExactly("close a");
    }

    @Test
    void aCandidateNeitherInjectsNorInitialisesASingletonThatItReturns() {
        app.yaml("label: a\nsize: 1").start(Alias.class);
        Sign sign = app.context().getBean("sign", Sign.class);
        int initialisations = sign.initialisations;

        assertThat(app.yaml("label: b\nsize: 2").config().check().rebuilt()).containsExactly("alias");

        assertThat(sign.label).isEqualTo("a");
        assertThat(sign.initialisations).isEqualTo(initialisations);
    }

    @Test
    void bindingIntoTheLiveObjectIsRejected() {
        app.yaml("shared.text: a").start(Shared.class);

        assertThat(app.reload("shared.text: b").outcome()).isEqualTo(Outcome.REJECTED);

        assertThat(app.bean(Note.class).getText()).isEqualTo("a");
    }

    static class Line implements AutoCloseable {
        private final Runnable onClose;

        Line(String name, Journal journal) {
            onClose = () -> journal.add("close " + name);
        }

        @Override
        public void close() {
            onClose.run();
        }
    }

    static class Board {
        final Map<String, Line> lines;

        Board(Journal journal) {
            lines = Map.of("a", new Line("a", journal), "b", new Line("b", journal), "c", new Line("c", journal));
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class Picker {
        @Bean
        @RcuProtected
        Line line(@Value("${pick}") String pick, Board board) {
            return board.lines.get(pick);
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class Maker {
        final List<Line> made = new ArrayList<>();

        @Bean
        @RcuProtected
        Line line(@Value("${pick}") String pick, Journal journal) {
            made.add(new Line(pick, journal));
            return made.get(made.size() - 1);
        }
    }

    static class Sign {
        @Value("${label}")
        String label;

        int initialisations;

        @PostConstruct
        void initialise() {
            initialisations++;
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class Alias {
        @Bean
        Sign sign() {
            return new Sign();
        }

        @Bean
        @RcuProtected
        Sign alias(@Value("${size}") int size, @Qualifier("sign") Sign sign) {
            return sign;
        }
    }

    public static class Note {
        private String text = "";

        public String getText() {
            return text;
        }

        public void setText(String text) {
            this.text = text;
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class Shared {
        private final Note only = new Note();

        @Bean
        @RcuProtected
        @ConfigurationProperties("shared")
        Note note() {
            return only;
        }
    }
}
