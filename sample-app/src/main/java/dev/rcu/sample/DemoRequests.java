package dev.rcu.sample;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.context.event.EventListener;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ResponseStatusException;

/** Requests that take long enough to be seen on the page. Each works out its quote last, long after it began. */
@RestController
@RequestMapping("/demo")
class DemoRequests {

    private static final int MAX_HELD = 8;
    private static final long MAX_HOLD_MINUTES = 2;

    private final QuoteController quotes;
    private final Semaphore places = new Semaphore(MAX_HELD);
    private final AtomicReference<CountDownLatch> release = new AtomicReference<>(new CountDownLatch(1));

    DemoRequests(QuoteController quotes) {
        this.quotes = quotes;
    }

    @GetMapping("/slow-quote")
    QuoteController.Quote slowQuote() throws InterruptedException {
        Thread.sleep(ThreadLocalRandom.current().nextLong(800, 3_000));
        return quote();
    }

    @GetMapping("/held-quote")
    QuoteController.Quote heldQuote() throws InterruptedException {
        if (!places.tryAcquire()) {
            throw new ResponseStatusException(HttpStatus.TOO_MANY_REQUESTS, MAX_HELD + " requests are held already");
        }
        try {
            boolean unused = requireNonNull(release.get()).await(MAX_HOLD_MINUTES, TimeUnit.MINUTES);
            return quote();
        } finally {
            places.release();
        }
    }

    private QuoteController.Quote quote() {
        return quotes.quote("10115", 1);
    }

    @PostMapping("/release")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    @EventListener(ContextClosedEvent.class)
    void release() {
        release.getAndSet(new CountDownLatch(1)).countDown();
    }
}
