// A HackRF One with no hardware. This library stands in for libusb, so that the
// real libhackrf runs above it. virtual.go builds, loads and steers it.
//
// Samples fall due in real time. Each eight bytes of them say how the radio was
// set when their transfer began to fill: MHz (two bytes), Msps, gain, and a
// running count (four bytes). Any request to transmit aborts the program.
#include <libusb-1.0/libusb.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { VENDOR = 0x1d50, PRODUCT = 0x6089, QUEUE = 16 };
enum { MODE = 1, RATE = 6, FILTER = 7, BOARD = 14, VERSION = 15, FREQUENCY = 16, AMP = 17,
       SERIAL = 18, LNA = 19, VGA = 20, TX_GAIN = 21, BIAS_TEE = 23, M0_STATE = 41 };
enum { READY, UNPLUGGED, DENIED, BUSY, LEFT_RECEIVING, PRO };

struct settings { int64_t hz, rate, filter, lna, vga, amp, bias_tee, receiving; };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct { struct libusb_transfer *transfer; bool cancelled; } queue[QUEUE];
static struct settings set, filling;
static _Atomic int condition, generation, opened_generation;
static _Atomic uint32_t shortfalls;
static uint32_t count;
static int64_t applied_hz, applied_rate, asked_hz, asked_amp, asked_bias_tee;
static int queued;
static double due;
static char the_device;

void virtual_set_condition(int next) {
  pthread_mutex_lock(&lock);
  if (next == UNPLUGGED) generation++, set = (struct settings){0};
  if (next == UNPLUGGED) applied_hz = asked_amp = asked_bias_tee = 0;
  if (next == LEFT_RECEIVING) set.receiving = 1;
  condition = next;
  pthread_mutex_unlock(&lock);
}

void virtual_get_settings(struct settings *out) {
  pthread_mutex_lock(&lock);
  *out = set;
  pthread_mutex_unlock(&lock);
}

void virtual_add_shortfall(void) { shortfalls++; }

static double now(void) {
  struct timespec t;
  clock_gettime(CLOCK_MONOTONIC, &t);
  return t.tv_sec + t.tv_nsec * 1e-9;
}

// A handle opened before an unplugging stays dead.
static bool handle_alive(void) { return condition != UNPLUGGED && opened_generation == generation; }

int libusb_open(libusb_device *device, libusb_device_handle **handle) {
  if (condition == UNPLUGGED) return LIBUSB_ERROR_NO_DEVICE;
  if (condition == DENIED) return LIBUSB_ERROR_ACCESS;
  opened_generation = generation;
  *handle = (libusb_device_handle *)&the_device;
  return 0;
}

libusb_device_handle *libusb_open_device_with_vid_pid(libusb_context *context, uint16_t vendor, uint16_t product) {
  libusb_device_handle *handle = NULL;
  if (vendor == VENDOR && product == PRODUCT) libusb_open(NULL, &handle);
  return handle;
}

// A Pro's oscillator stands off by a share of the rate, and moves only for a new frequency, while receiving.
static void tune(void) {
  if (set.receiving && asked_hz != applied_hz) applied_hz = asked_hz, applied_rate = set.rate;
  set.hz = condition == PRO ? applied_hz + (applied_rate - set.rate) / 2 : asked_hz;
}

int libusb_control_transfer(libusb_device_handle *handle, uint8_t type, uint8_t request, uint16_t value,
                            uint16_t index, unsigned char *data, uint16_t length, unsigned timeout) {
  uint32_t words[2] = {0}, so_far = shortfalls;
  if (request == TX_GAIN || (request == MODE && value > 1)) abort();
  if (!handle_alive()) return LIBUSB_ERROR_NO_DEVICE;
  if (request == VERSION) return snprintf((char *)data, length, "2022.09.1");
  if (type & LIBUSB_ENDPOINT_IN) memset(data, 0, length);
  else if (length >= sizeof words) memcpy(words, data, sizeof words);
  pthread_mutex_lock(&lock);
  switch (request) {
  case MODE:
    if (set.receiving) set.amp = set.bias_tee = 0;
    if (value && condition == PRO) set.amp = asked_amp, set.bias_tee = asked_bias_tee;
    set.receiving = value;
    tune();
    if (value) due = now(), shortfalls = 0, filling = set;
    break;
  case RATE: set.rate = words[0] / words[1], tune(); break;
  case FILTER: set.filter = (unsigned)index << 16 | value; break;
  case FREQUENCY: asked_hz = words[0] * 1000000LL + words[1], tune(); break;
  case AMP: set.amp = asked_amp = value; break;
  case BIAS_TEE: set.bias_tee = condition == PRO ? asked_bias_tee : value, asked_bias_tee = value; break;
  case LNA: data[0] = 1, set.lna = index; break;
  case VGA: data[0] = 1, set.vga = index; break;
  case BOARD: data[0] = 2; break;
  case SERIAL: data[20] = 1; break;
  case M0_STATE: memcpy(data + 16, &so_far, sizeof so_far); break;
  }
  pthread_mutex_unlock(&lock);
  return length;
}

int libusb_submit_transfer(struct libusb_transfer *transfer) {
  if (!handle_alive()) return LIBUSB_ERROR_NO_DEVICE;
  pthread_mutex_lock(&lock);
  if (queued == QUEUE) abort();
  queue[queued].transfer = transfer;
  queue[queued++].cancelled = false;
  pthread_mutex_unlock(&lock);
  return 0;
}

int libusb_cancel_transfer(struct libusb_transfer *transfer) {
  int result = LIBUSB_ERROR_NOT_FOUND;
  pthread_mutex_lock(&lock);
  for (int i = 0; i < queued; i++)
    if (queue[i].transfer == transfer) queue[i].cancelled = true, result = 0;
  pthread_mutex_unlock(&lock);
  return result;
}

static void fill(struct libusb_transfer *t) {
  struct { uint16_t mhz; uint8_t msps, gain; uint32_t count; } mark = {
      filling.hz / 1000000, filling.rate / 1000000, filling.lna + filling.vga + 11 * filling.amp};
  for (int at = 0; at < t->length; at += sizeof mark) {
    mark.count = count++;
    memcpy(t->buffer + at, &mark, sizeof mark);
  }
  filling = set;
  due += t->length / 2.0 / set.rate;
  if (due < now() - 0.02) due = now() - 0.02; // a loaded machine stretches time, and loses nothing
}

int libusb_handle_events_timeout(libusb_context *context, struct timeval *timeout) {
  pthread_mutex_lock(&lock);
  struct libusb_transfer *t = queued ? queue[0].transfer : NULL;
  bool alive = handle_alive(), cancelled = t && queue[0].cancelled;
  bool heard = t && alive && !cancelled && set.receiving && now() >= due + t->length / 2.0 / set.rate;
  bool ready = t && (cancelled || !alive || heard);
  if (ready) memmove(queue, queue + 1, --queued * sizeof queue[0]);
  if (heard) fill(t);
  pthread_mutex_unlock(&lock);
  if (!ready) return usleep(1000), 0;
  t->status = heard ? LIBUSB_TRANSFER_COMPLETED : cancelled ? LIBUSB_TRANSFER_CANCELLED : LIBUSB_TRANSFER_NO_DEVICE;
  t->actual_length = heard ? t->length : 0;
  t->callback(t);
  return 0;
}

ssize_t libusb_get_device_list(libusb_context *context, libusb_device ***list) {
  *list = calloc(2, sizeof **list);
  if (condition != UNPLUGGED) **list = (libusb_device *)&the_device;
  return **list != NULL;
}

int libusb_get_device_descriptor(libusb_device *device, struct libusb_device_descriptor *descriptor) {
  *descriptor = (struct libusb_device_descriptor){
      .idVendor = VENDOR, .idProduct = PRODUCT, .bcdDevice = 0x0106, .iSerialNumber = 4, .bNumConfigurations = 1};
  return 0;
}

int libusb_get_string_descriptor_ascii(libusb_device_handle *handle, uint8_t index, unsigned char *text, int length) {
  snprintf((char *)text, length, "%032d", 1);
  return 32;
}

int libusb_get_active_config_descriptor(libusb_device *device, struct libusb_config_descriptor **config) {
  static struct libusb_config_descriptor only = {.bNumInterfaces = 1};
  *config = &only;
  return 0;
}

// The words are libusb's own.
const char *libusb_strerror(int code) {
  switch (code) {
  case LIBUSB_ERROR_ACCESS: return "Access denied (insufficient permissions)";
  case LIBUSB_ERROR_BUSY: return "Resource busy";
  case LIBUSB_ERROR_NO_DEVICE: return "No such device (it may have been disconnected)";
  }
  return "Other error";
}

int libusb_claim_interface(libusb_device_handle *handle, int interface) { return condition == BUSY ? LIBUSB_ERROR_BUSY : 0; }
int libusb_init(libusb_context **context) { *context = (libusb_context *)&the_device; return 0; }
int libusb_get_configuration(libusb_device_handle *handle, int *config) { *config = 1; return 0; }
libusb_device *libusb_get_device(libusb_device_handle *handle) { return (libusb_device *)&the_device; }
struct libusb_transfer *libusb_alloc_transfer(int packets) { return calloc(1, sizeof(struct libusb_transfer)); }
void libusb_free_transfer(struct libusb_transfer *transfer) { free(transfer); }
void libusb_free_device_list(libusb_device **list, int unref) { free(list); }
int libusb_bulk_transfer(libusb_device_handle *handle, unsigned char endpoint, unsigned char *data, int length,
                         int *done, unsigned timeout) { return LIBUSB_ERROR_NOT_SUPPORTED; }
int libusb_set_configuration(libusb_device_handle *handle, int config) { return 0; }
int libusb_kernel_driver_active(libusb_device_handle *handle, int interface) { return 0; }
int libusb_detach_kernel_driver(libusb_device_handle *handle, int interface) { return 0; }
int libusb_release_interface(libusb_device_handle *handle, int interface) { return 0; }
void libusb_free_config_descriptor(struct libusb_config_descriptor *config) {}
void libusb_interrupt_event_handler(libusb_context *context) {}
void libusb_close(libusb_device_handle *handle) {}
void libusb_exit(libusb_context *context) {}
