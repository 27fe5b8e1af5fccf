// Android shows a page's notifications only through a service worker. This one
// has nothing else to do: it handles no request and keeps no copy of the page.
