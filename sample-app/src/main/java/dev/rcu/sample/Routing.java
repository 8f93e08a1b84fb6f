package dev.rcu.sample;

import dev.rcu.spring.RcuProtected;
import jakarta.validation.constraints.NotBlank;
import java.util.Map;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.validation.annotation.Validated;

@RcuProtected
@Validated
@ConfigurationProperties("routing")
record Routing(
        @NotBlank String defaultCarrier, @DefaultValue Map<String, String> carriers) {}
