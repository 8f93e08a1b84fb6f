/** Internal: which generation a thread sees, and how work holds on to one. */
@NullMarked
package dev.rcu.spring.section;

import org.jspecify.annotations.NullMarked;
