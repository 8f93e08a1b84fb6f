package dev.rcu.spring.integration.servlet;

import dev.rcu.spring.RcuConfig;
import dev.rcu.spring.Work;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.core.task.AsyncTaskExecutor;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ResponseStatusException;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Each way in which a WebFlux request changes threads. */
@RestController
class FluxPages {

    private final Work work;
    private final RcuConfig config;
    private final AsyncTaskExecutor executor;

    FluxPages(Work work, RcuConfig config, @Qualifier("applicationTaskExecutor") AsyncTaskExecutor executor) {
        this.work = work;
        this.config = config;
        this.executor = executor;
    }

    @GetMapping("/mono")
    Mono<String> hops() {
        return Mono.fromSupplier(work)
                .subscribeOn(Schedulers.boundedElastic())
                .delayElement(Duration.ofMillis(1))
                .map(work::again)
                .publishOn(Schedulers.single())
                .map(work::again);
    }

    @GetMapping("/stream")
    Flux<String> stream() {
        return Flux.range(0, 3).concatMap(index -> index == 0 ? hops() : Mono.just(""));
    }

    @GetMapping("/future")
    Mono<String> future() {
        return Mono.fromFuture(() -> CompletableFuture.supplyAsync(work, executor))
                .map(work::again);
    }

    @GetMapping("/fail")
    Mono<String> fail() {
        return hops().flatMap(seen -> Mono.error(new IllegalStateException(seen)));
    }

    @ExceptionHandler
    String recover(IllegalStateException failure) {
        return work.again(failure.getMessage());
    }

    @GetMapping("/timeout")
    Mono<String> timeout() {
        return Mono.<String>never()
                .timeout(
                        Duration.ofMillis(20), Mono.error(new ResponseStatusException(HttpStatus.SERVICE_UNAVAILABLE)));
    }

    @GetMapping("/never")
    Mono<String> never() {
        return Mono.never();
    }

    @GetMapping("/forget")
    void fireAndForget() {
        executor.execute(work::get);
    }

    @GetMapping(path = "/events", produces = MediaType.TEXT_EVENT_STREAM_VALUE)
    Flux<String> events() {
        config.unpin();
        return Mono.fromSupplier(work).subscribeOn(Schedulers.boundedElastic()).flux();
    }
}
