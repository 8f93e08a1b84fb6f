/** Changes beans under full traffic. This package is the API; its sub-packages are internal and may change. */
@NullMarked
package dev.rcu.spring;

import org.jspecify.annotations.NullMarked;
