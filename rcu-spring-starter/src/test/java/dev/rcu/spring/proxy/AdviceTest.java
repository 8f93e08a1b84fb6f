package dev.rcu.spring.proxy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rcu.spring.AppTest;
import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.RcuRead;
import dev.rcu.spring.Shop;
import dev.rcu.spring.Work;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.messaging.handler.annotation.MessageMapping;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Sections around listener methods and reactive ones. */
class AdviceTest extends AppTest {

    private static final String OLD = "1 hello! a hello";

    private void start(Class<?> bean) {
        app.yaml(Shop.config(1, "hello", "a")).start(Shop.class, Work.class, bean);
        app.bean(Work.class).pause = () -> app.reload(Shop.config(2, "hi", "b"));
    }

    @Test
    void aListenerMethodOfAnyMessagingProjectIsOneSection() {
        start(Listening.class);

        assertThat(app.bean(Listening.class).receive()).isEqualTo(OLD);
    }

    @Test
    void aListenerThatAProxyWouldBreakIsLeftAsItIs() {
        start(ListeningRecord.class);

        assertThat(app.bean(ListeningRecord.class)).isExactlyInstanceOf(ListeningRecord.class);
    }

    @Test
    void aProtectedListenerWithoutAProxyFailsTheStart() {
        assertThatThrownBy(() -> start(ProtectedListeningRecord.class)).hasMessageContaining("receive()");
    }

    @Test
    void aReactiveMethodIsOneSectionForEachSubscription() {
        start(Reactive.class);
        Mono<String> described = app.bean(Reactive.class).describe();

        assertThat(described.block()).isEqualTo(OLD);
        assertThat(described.block()).isEqualTo("2 hi! b hi");
        app.bean(Reactive.class).never().subscribe().dispose();
        app.awaitIdle();
    }

    static class Listening {

        @Autowired
        private Work work;

        @MessageMapping("orders")
        String receive() {
            return work.get();
        }
    }

    record ListeningRecord() {

        @MessageMapping("orders")
        void receive() {}
    }

    @RcuProtected
    record ProtectedListeningRecord() {

        @MessageMapping("orders")
        void receive() {}
    }

    @RcuRead
    static class Reactive {

        @Autowired
        private Work work;

        Mono<String> describe() {
            String first = work.get();
            return Mono.delay(Duration.ofMillis(1)).map(tick -> work.again(first));
        }

        Flux<String> never() {
            return Flux.never();
        }
    }
}
