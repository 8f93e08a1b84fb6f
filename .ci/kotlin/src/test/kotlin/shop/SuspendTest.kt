package shop

import dev.rcu.spring.RcuConfig
import kotlinx.coroutines.CompletableDeferred
import kotlinx.coroutines.CoroutineStart
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.async
import kotlinx.coroutines.awaitCancellation
import kotlinx.coroutines.cancelAndJoin
import kotlinx.coroutines.launch
import kotlinx.coroutines.runBlocking
import kotlinx.coroutines.withContext
import kotlinx.coroutines.yield
import org.assertj.core.api.Assertions.assertThat
import org.awaitility.Awaitility.await
import org.junit.jupiter.api.AfterEach
import org.junit.jupiter.api.Test
import org.junit.jupiter.api.Timeout
import org.springframework.beans.factory.getBean
import org.springframework.boot.SpringApplication
import org.springframework.core.env.MapPropertySource
import java.util.concurrent.ConcurrentHashMap

@Timeout(60)
class SuspendTest {

    private val settings = ConcurrentHashMap<String, Any>()
    private val context = SpringApplication(Shop::class.java).apply {
        addInitializers({ it.environment.propertySources.addFirst(MapPropertySource("settings", settings)) })
    }.run()
    private val till = context.getBean<Till>()
    private val link = context.getBean<Link>()
    private val closed = context.getBean<Closed>().hosts

    @AfterEach
    fun close() = context.close()

    private fun reload(key: String, value: Any) {
        settings[key] = value
        assertThat(context.getBean<RcuConfig>().reload().rebuilt()).isNotEmpty()
    }

    @Test
    fun `a function with RcuRead stays on one generation on every thread`(): Unit = runBlocking {
        val margins = till.marginsAround { withContext(Dispatchers.Default) { reload("pricing.margin", 20) } }

        assertThat(margins).containsExactly(10, 10)
        assertThat(till.marginsAround {}).containsExactly(20, 20)
    }

    @Test
    fun `an instance stays open until its suspended function completes`(): Unit = runBlocking {
        val resume = CompletableDeferred<Unit>()
        val call = async(start = CoroutineStart.UNDISPATCHED) { link.hostAfter { resume.await() } }

        reload("host", "second")
        reload("host", "third")
        await().until { "second" in closed }
        resume.complete(Unit)

        assertThat(call.await()).isEqualTo("first")
        await().until { "first" in closed }
    }

    @Test
    fun `the caller is out of the section as soon as the function has returned`(): Unit = runBlocking {
        link.hostAfter {
            yield()
            reload("host", "second")
        }

        assertThat(link.hostAfter {}).isEqualTo("second")
    }

    @Test
    fun `a cancelled or failed function gives its generation up`(): Unit = runBlocking {
        val entered = CompletableDeferred<Unit>()
        val waiting = launch {
            till.marginsAround {
                link.hostAfter {
                    entered.complete(Unit)
                    awaitCancellation()
                }
            }
        }
        entered.await()
        assertThat(runCatching { link.hostAfter { error("at once") } }.isFailure).isTrue()
        assertThat(runCatching { till.marginsAround { yield(); error("later") } }.isFailure).isTrue()

        reload("host", "second")
        waiting.cancelAndJoin()

        withContext(Dispatchers.IO) { await().until { "first" in closed } }
    }
}
