/** For the application's own tests, under any test framework. */
@NullMarked
package dev.rcu.spring.test;

import org.jspecify.annotations.NullMarked;
