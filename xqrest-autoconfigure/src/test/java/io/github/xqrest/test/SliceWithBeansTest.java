package io.github.xqrest.test;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.Mockito.when;

import io.github.xqrest.client.XQueryClient;
import io.github.xqrest.support.Slow;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.test.context.bean.override.mockito.MockitoBean;
import org.springframework.test.web.servlet.assertj.MockMvcTester;

@XqrestTest(
        properties = {
            "xqrest.locations=classpath:/slice/",
            "spring.flyway.enabled=true",
            "spring.flyway.baseline-on-migrate=true",
            "spring.flyway.baseline-version=0",
            "spring.liquibase.enabled=true",
            "spring.liquibase.change-log=classpath:/db/liquid.sql"
        })
@Slow
class SliceWithBeansTest {
    @Autowired
    MockMvcTester mvc;

    @Autowired
    XQueryClient xquery;

    @MockitoBean
    Rates rates;

    @Test
    void flywayAndLiquibaseHaveRun() {
        assertThat(xquery.query("xqrest:query('select name from fly union all select name from liquid')?*")
                        .list(String.class))
                .containsExactly("migrated", "changed");
    }

    @Test
    void aMockStandsForTheBean() {
        when(rates.rateOf("EUR")).thenReturn(7);
        assertThat(mvc.get().uri("/rate")).hasBodyTextEqualTo("7");
    }
}
