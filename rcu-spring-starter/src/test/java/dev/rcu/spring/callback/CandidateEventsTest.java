package dev.rcu.spring.callback;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.spring.AppTest;
import dev.rcu.spring.Journal;
import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.ReloadResult;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.availability.ApplicationAvailability;
import org.springframework.boot.availability.AvailabilityChangeEvent;
import org.springframework.boot.availability.ReadinessState;
import org.springframework.boot.context.event.ApplicationReadyEvent;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.PayloadApplicationEvent;
import org.springframework.context.annotation.Bean;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.context.event.EventListener;
import org.springframework.context.event.SimpleApplicationEventMulticaster;
import org.springframework.context.support.AbstractApplicationContext;
import org.springframework.util.Assert;

/** Nobody outside a candidate hears from it, or is heard by it, until it is live. */
class CandidateEventsTest extends AppTest {

    private List<String> heard(String prefix) {
        return app.bean(Journal.class).entries(prefix);
    }

    @ParameterizedTest
    @ValueSource(classes = {SpringsMulticaster.class, OwnMulticaster.class})
    void liveListenersHearACandidatesEventsOnceItIsLiveOrNever(Class<?> multicaster) {
        app.yaml("name: a").start(multicaster, Journal.class, Publisher.class, Outsider.class, Insider.class);
        int before = heard("outsider").size();

        app.yaml("name: trial").config().check();
        assertThat(app.reload("name: bad").outcome()).isEqualTo(ReloadResult.Outcome.REJECTED);
        assertThat(heard("outsider")).hasSize(before);

        assertThat(app.apply("name: b").warnings()).isEmpty();
        assertThat(heard("outsider").stream().skip(before))
                .containsExactly("outsider built b", "outsider thread b", "outsider ready b");
        assertThat(heard("insider b ")).containsExactly("insider b built b", "insider b thread b", "insider b ready b");
        assertThat(heard("insider a ")).allMatch(entry -> entry.endsWith(" a"));
    }

    @Test
    void aDryRunLeavesTheApplicationReady() {
        app.everything().yaml("name: a").start(Refusing.class);

        app.yaml("name: b").config().check();

        assertThat(app.bean(ApplicationAvailability.class).getReadinessState())
                .isEqualTo(ReadinessState.ACCEPTING_TRAFFIC);
    }

    @Test
    void anAddedListenerLastsFromItsInstancesPublicationToItsEnd() {
        app.yaml("name: a").start(Journal.class, Adding.class);
        int listeners = ((AbstractApplicationContext) app.context())
                .getApplicationListeners()
                .size();

        app.yaml("name: trial").config().check();
        app.context().publishEvent(new News("first"));
        app.apply("name: b");
        app.apply("name: c");
        app.awaitDrained();
        app.context().publishEvent(new News("second"));

        assertThat(heard("early")).containsExactly("early a first", "early c second");
        assertThat(heard("late")).containsExactly("late a first", "late c second");
        assertThat(heard("ready")).containsExactly("ready a", "ready b", "ready c");
        assertThat(heard("closed")).containsExactlyInAnyOrder("closed a", "closed b");
        assertThat(((AbstractApplicationContext) app.context()).getApplicationListeners())
                .hasSize(listeners);
    }

    record News(String text) {}

    static class SpringsMulticaster {}

    static class OwnMulticaster {
        @Bean
        SimpleApplicationEventMulticaster applicationEventMulticaster() {
            return new SimpleApplicationEventMulticaster();
        }
    }

    @RcuProtected
    static class Publisher {
        private final String name;
        private final ApplicationEventPublisher events;

        Publisher(@Value("${name}") String name, ApplicationEventPublisher events) {
            this.name = name;
            this.events = events;
            events.publishEvent(new News("built " + name));
        }

        @EventListener(ApplicationReadyEvent.class)
        void ready() throws InterruptedException {
            Thread thread = new Thread(() -> events.publishEvent(new News("thread " + name)));
            thread.start();
            thread.join();
            events.publishEvent(new News("ready " + name));
            Assert.state(!name.equals("bad"), "refused");
        }
    }

    record Outsider(Journal journal) {
        @EventListener
        void hear(News news) {
            journal.add("outsider " + news.text());
        }
    }

    @RcuProtected
    static class Insider {
        @Value("${name}")
        String name;

        @Autowired
        Journal journal;

        @EventListener
        void hear(News news) {
            journal.add("insider " + name + " " + news.text());
        }
    }

    @RcuProtected
    static class Refusing {
        Refusing(@Value("${name}") String name, ApplicationEventPublisher events) {
            AvailabilityChangeEvent.publish(events, name, ReadinessState.REFUSING_TRAFFIC);
        }
    }

    @RcuProtected
    static class Adding {
        private final String name;
        private final ConfigurableApplicationContext context;
        private final Journal journal;

        Adding(@Value("${name}") String name, ConfigurableApplicationContext context, Journal journal) {
            this.name = name;
            this.context = context;
            this.journal = journal;
            context.addApplicationListener(event -> note("early", event));
            context.addApplicationListener((ApplicationReadyEvent event) -> journal.add("ready " + name));
            context.addApplicationListener((ContextClosedEvent event) -> journal.add("closed " + name));
        }

        @EventListener(ApplicationReadyEvent.class)
        void ready() {
            context.addApplicationListener(event -> note("late", event));
        }

        private void note(String listener, ApplicationEvent event) {
            if (event instanceof PayloadApplicationEvent<?> plain && plain.getPayload() instanceof News news) {
                journal.add(listener + " " + name + " " + news.text());
            }
        }
    }
}
