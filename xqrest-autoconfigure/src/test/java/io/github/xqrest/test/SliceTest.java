package io.github.xqrest.test;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.xqrest.client.XQueryClient;
import io.github.xqrest.jobs.ScheduledJobs;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.ApplicationContext;
import org.springframework.test.web.servlet.assertj.MockMvcTester;

@XqrestTest(properties = "xqrest.locations=classpath:/slice/")
class SliceTest {
    @SpringBootApplication
    static class Application {}

    @Autowired
    MockMvcTester mvc;

    @Autowired
    ApplicationContext context;

    @Autowired
    XQueryClient xquery;

    @Test
    void theSliceServesXqueryWithoutTheApplicationsControllers() {
        assertThat(mvc.get().uri("/sum").param("n", "1", "2")).hasBodyTextEqualTo("3");
        assertThat(context.getBeanNamesForType(ScannedController.class)).isEmpty();
    }

    @Test
    void theSliceOffersTheClientAndHasRunTheStartUpFunctions() {
        assertThat(xquery.function("urn:slice", "sum", List.of(1, 2)).single(Integer.class))
                .isEqualTo(3);
        assertThat(xquery.query("collection('slice')/*/name()").list(String.class))
                .containsExactly("seed");
        assertThat(context.getBeanNamesForType(ScheduledJobs.class)).isEmpty();
    }

    @Test
    void aBeanThatIsLeftOutIsMissedOnlyWhenItIsCalled() {
        assertThat(context.getBeanNamesForType(Rates.class)).isEmpty();
        assertThatThrownBy(() -> xquery.function("urn:slice:beans", "rate").run())
                .hasMessageContainingAll("Rates", "@MockitoBean");
    }
}
