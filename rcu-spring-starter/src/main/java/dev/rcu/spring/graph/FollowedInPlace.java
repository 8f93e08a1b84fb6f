package dev.rcu.spring.graph;

/**
 * As a bean, says that an integration applies the keys under a prefix to objects that stay the same. Whoever read those
 * keys at start-up then holds no old value.
 */
public record FollowedInPlace(String prefix) {}
