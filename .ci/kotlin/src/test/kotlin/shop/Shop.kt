package shop

import dev.rcu.spring.RcuHolder
import dev.rcu.spring.RcuProtected
import dev.rcu.spring.RcuRead
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.withContext
import org.springframework.beans.factory.annotation.Value
import org.springframework.boot.autoconfigure.SpringBootApplication
import org.springframework.boot.context.properties.ConfigurationProperties
import org.springframework.boot.context.properties.ConfigurationPropertiesScan
import org.springframework.stereotype.Component
import java.util.concurrent.CopyOnWriteArrayList

@SpringBootApplication
@ConfigurationPropertiesScan
class Shop

@RcuProtected
@ConfigurationProperties("pricing")
data class Pricing(val margin: Int = 10)

@Component
class Till(private val pricing: RcuHolder<Pricing>) {

    @RcuRead
    suspend fun marginsAround(work: suspend () -> Unit): List<Int> {
        val before = pricing.get().margin
        work()
        return withContext(Dispatchers.IO) { listOf(before, pricing.get().margin) }
    }
}

@Component
class Closed {
    val hosts = CopyOnWriteArrayList<String>()
}

@Component
@RcuProtected
class Link(@Value("\${host:first}") private val host: String, private val closed: Closed) : AutoCloseable {

    suspend fun hostAfter(work: suspend () -> Unit): String {
        work()
        return if (host in closed.hosts) "closed" else host
    }

    override fun close() {
        closed.hosts += host
    }
}
