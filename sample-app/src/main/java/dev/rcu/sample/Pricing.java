package dev.rcu.sample;

import dev.rcu.spring.RcuProtected;
import jakarta.validation.constraints.NotNull;
import jakarta.validation.constraints.Positive;
import jakarta.validation.constraints.PositiveOrZero;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Currency;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.validation.annotation.Validated;

/**
 * A record cannot be proxied, so it is injected as {@code RcuHolder<Pricing>}.
 *
 * @param roundTo the page's harmful change sets this to 0, which passes validation and then fails every quote
 */
@RcuProtected
@Validated
@ConfigurationProperties("pricing")
record Pricing(
        @NotNull @Positive BigDecimal margin,
        @DefaultValue("0") @PositiveOrZero BigDecimal surcharge,
        @NotNull Currency currency,
        @DefaultValue("0.01") @PositiveOrZero BigDecimal roundTo) {

    BigDecimal priceOf(BigDecimal cost) {
        BigDecimal exact = cost.multiply(BigDecimal.ONE.add(margin)).add(surcharge);
        return exact.divide(roundTo, 0, RoundingMode.HALF_UP).multiply(roundTo).setScale(2, RoundingMode.HALF_UP);
    }
}
