/** Internal: the mail sender. */
@NullMarked
package dev.rcu.spring.integration.mail;

import org.jspecify.annotations.NullMarked;
