package dev.rcu.sample;

import dev.rcu.spring.RcuConfig;
import dev.rcu.spring.RcuHolder;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import java.math.BigDecimal;
import java.util.Currency;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ResponseStatusException;

/** Nothing here opens a section: a request is one, so its route, tariff and margin belong together. */
@RestController
class QuoteController {

    private final RcuHolder<Pricing> pricing;
    private final RoutingTable routes;
    private final Tariffs tariffs;
    private final RcuConfig config;

    QuoteController(RcuHolder<Pricing> pricing, RoutingTable routes, Tariffs tariffs, RcuConfig config) {
        this.pricing = pricing;
        this.routes = routes;
        this.tariffs = tariffs;
        this.config = config;
    }

    @GetMapping("/quote")
    Quote quote(
            @RequestParam(defaultValue = "10115") String postcode,
            @RequestParam(defaultValue = "1") @Min(1) @Max(1000) int kilograms) {
        String carrier = routes.carrierFor(postcode);
        BigDecimal perKilogram = tariffs.perKilogram(carrier)
                .orElseThrow(() -> new ResponseStatusException(HttpStatus.NOT_FOUND, "The carrier has no tariff"));
        BigDecimal price = pricing.get().priceOf(perKilogram.multiply(BigDecimal.valueOf(kilograms)));
        return new Quote(carrier, price, pricing.get().currency(), config.generation());
    }

    record Quote(String carrier, BigDecimal price, Currency currency, long generation) {}
}
