/** Connects the application to Spring MVC: handler mapping, adapter, interceptors and converters. */
@NullMarked
package io.github.xqrest.web;

import org.jspecify.annotations.NullMarked;
