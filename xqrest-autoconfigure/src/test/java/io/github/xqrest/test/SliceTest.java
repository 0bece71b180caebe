package io.github.xqrest.test;

import static org.assertj.core.api.Assertions.assertThat;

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

    @Test
    void servesXqueryWithoutTheApplicationsControllers() {
        assertThat(mvc.get().uri("/sum").param("n", "1", "2")).hasBodyTextEqualTo("3");
        assertThat(context.getBeanNamesForType(ScannedController.class)).isEmpty();
    }
}
