package io.github.xqrest.web;

import io.github.xqrest.application.Application;
import io.github.xqrest.application.LiveApplication;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.http.HttpServletRequest;

/** Pins a request to one engine for all its dispatches, even if the engine is renewed in between. */
final class PinnedApplication {
    private static final String ATTRIBUTE = PinnedApplication.class.getName();

    private PinnedApplication() {}

    static Application of(HttpServletRequest request, LiveApplication live) {
        if (request.getDispatcherType() != DispatcherType.ERROR
                && request.getAttribute(ATTRIBUTE) instanceof Application first) {
            Application now = live.current();
            // After rest:init(), a forward reaches the new routes.
            return now.services() == first.services() ? now : first;
        }
        Application application = live.forRequest();
        request.setAttribute(ATTRIBUTE, application);
        return application;
    }
}
