package dev.rcu.spring.integration.servlet;

import dev.rcu.spring.RcuConfig;
import dev.rcu.spring.Work;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.core.task.AsyncTaskExecutor;
import org.springframework.core.task.SimpleAsyncTaskExecutor;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.context.request.async.DeferredResult;
import org.springframework.web.context.request.async.WebAsyncTask;
import org.springframework.web.servlet.mvc.method.annotation.SseEmitter;
import org.springframework.web.servlet.mvc.method.annotation.StreamingResponseBody;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Each way in which Spring MVC lets a request leave its thread. */
@RestController
class MvcPages {

    private final Work work;
    private final RcuConfig config;
    private final AsyncTaskExecutor executor;

    MvcPages(Work work, RcuConfig config, @Qualifier("applicationTaskExecutor") AsyncTaskExecutor executor) {
        this.work = work;
        this.config = config;
        this.executor = executor;
    }

    @GetMapping("/callable")
    Callable<String> callable() {
        return work::get;
    }

    @GetMapping("/own-executor")
    WebAsyncTask<String> ownExecutor() {
        return new WebAsyncTask<>(null, new SimpleAsyncTaskExecutor(), work::get);
    }

    @GetMapping("/deferred")
    DeferredResult<String> deferred() {
        DeferredResult<String> result = new DeferredResult<>();
        executor.execute(() -> result.setResult(work.get()));
        return result;
    }

    @GetMapping("/future")
    CompletableFuture<String> future() {
        return CompletableFuture.supplyAsync(work, executor).thenApplyAsync(work::again, executor);
    }

    @GetMapping("/stream")
    StreamingResponseBody stream() {
        return body -> body.write(work.get().getBytes(StandardCharsets.UTF_8));
    }

    @GetMapping("/mono")
    Mono<String> mono() {
        return Mono.fromSupplier(work).subscribeOn(Schedulers.boundedElastic());
    }

    @GetMapping("/fail")
    Callable<String> fail() {
        return () -> {
            throw new IllegalStateException(work.get());
        };
    }

    @ExceptionHandler
    String recover(IllegalStateException failure) {
        return work.again(failure.getMessage());
    }

    @GetMapping("/timeout")
    DeferredResult<String> timeout() {
        // Jetty loses a timeout that fires before the thread which set it has gone on.
        return new DeferredResult<>(300L);
    }

    @GetMapping("/forget")
    void fireAndForget() {
        executor.execute(work::get);
    }

    @GetMapping("/poll")
    String longPoll() {
        config.unpin();
        return work.get();
    }

    @GetMapping("/events")
    SseEmitter events() {
        config.unpin();
        SseEmitter emitter = new SseEmitter();
        executor.execute(() -> {
            try {
                emitter.send(work.get());
                emitter.complete();
            } catch (IOException gone) {
                emitter.completeWithError(gone);
            }
        });
        return emitter;
    }
}
