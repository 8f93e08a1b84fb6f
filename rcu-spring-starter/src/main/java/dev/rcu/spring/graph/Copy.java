package dev.rcu.spring.graph;

import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;

/**
 * Something that an ordinary bean took out of a protected one while it was built, and may have kept.
 *
 * @param method what it called, or null if it took the instance itself
 */
public record Copy(String bean, @Nullable Method method) {}
