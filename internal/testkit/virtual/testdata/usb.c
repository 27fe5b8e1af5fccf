// Two HackRF Ones with no hardware. This library stands in for libusb, so that the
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

enum { VENDOR = 0x1d50, PRODUCT = 0x6089, QUEUE = 16, RADIOS = 2 };
enum { MODE = 1, RATE = 6, FILTER = 7, BOARD = 14, VERSION = 15, FREQUENCY = 16, AMP = 17,
       SERIAL = 18, LNA = 19, VGA = 20, TX_GAIN = 21, BIAS_TEE = 23, M0_STATE = 41 };
enum { READY, UNPLUGGED, DENIED, BUSY, LEFT_RECEIVING, PRO };

struct settings { int64_t hz, rate, filter, lna, vga, amp, bias_tee, receiving; };

// A pointer to a radio serves as its libusb_device, and as its handle.
static struct radio {
  struct { struct libusb_transfer *transfer; bool cancelled; } queue[QUEUE];
  struct settings set, filling;
  _Atomic int condition, generation, opened_generation;
  _Atomic uint32_t shortfalls;
  uint32_t count;
  int64_t applied_hz, applied_rate, asked_hz, asked_amp, asked_bias_tee;
  int queued;
  double due;
} radios[RADIOS] = {[1].condition = UNPLUGGED};
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

void virtual_set_condition(int which, int next) {
  struct radio *r = &radios[which];
  pthread_mutex_lock(&lock);
  if (next == UNPLUGGED) r->generation++, r->set = (struct settings){0};
  if (next == UNPLUGGED) r->applied_hz = r->asked_amp = r->asked_bias_tee = 0;
  if (next == LEFT_RECEIVING) r->set.receiving = 1;
  r->condition = next;
  pthread_mutex_unlock(&lock);
}

void virtual_get_settings(int which, struct settings *out) {
  pthread_mutex_lock(&lock);
  *out = radios[which].set;
  pthread_mutex_unlock(&lock);
}

void virtual_add_shortfall(int which) { radios[which].shortfalls++; }

static double now(void) {
  struct timespec t;
  clock_gettime(CLOCK_MONOTONIC, &t);
  return t.tv_sec + t.tv_nsec * 1e-9;
}

// A handle opened before an unplugging stays dead.
static bool handle_alive(struct radio *r) { return r->condition != UNPLUGGED && r->opened_generation == r->generation; }

int libusb_open(libusb_device *device, libusb_device_handle **handle) {
  struct radio *r = (struct radio *)device;
  if (r->condition == UNPLUGGED) return LIBUSB_ERROR_NO_DEVICE;
  if (r->condition == DENIED) return LIBUSB_ERROR_ACCESS;
  r->opened_generation = r->generation;
  *handle = (libusb_device_handle *)r;
  return 0;
}

libusb_device_handle *libusb_open_device_with_vid_pid(libusb_context *context, uint16_t vendor, uint16_t product) {
  libusb_device_handle *handle = NULL;
  if (vendor == VENDOR && product == PRODUCT) libusb_open((libusb_device *)radios, &handle);
  return handle;
}

// A Pro's oscillator stands off by a share of the rate, and moves only for a new frequency, while receiving.
static void tune(struct radio *r) {
  if (r->set.receiving && r->asked_hz != r->applied_hz) r->applied_hz = r->asked_hz, r->applied_rate = r->set.rate;
  r->set.hz = r->condition == PRO ? r->applied_hz + (r->applied_rate - r->set.rate) / 2 : r->asked_hz;
}

int libusb_control_transfer(libusb_device_handle *handle, uint8_t type, uint8_t request, uint16_t value,
                            uint16_t index, unsigned char *data, uint16_t length, unsigned timeout) {
  struct radio *r = (struct radio *)handle;
  uint32_t words[2] = {0}, so_far = r->shortfalls;
  if (request == TX_GAIN || (request == MODE && value > 1)) abort();
  if (!handle_alive(r)) return LIBUSB_ERROR_NO_DEVICE;
  if (request == VERSION) return snprintf((char *)data, length, "2022.09.1");
  if (type & LIBUSB_ENDPOINT_IN) memset(data, 0, length);
  else if (length >= sizeof words) memcpy(words, data, sizeof words);
  pthread_mutex_lock(&lock);
  switch (request) {
  case MODE:
    if (r->set.receiving) r->set.amp = r->set.bias_tee = 0;
    if (value && r->condition == PRO) r->set.amp = r->asked_amp, r->set.bias_tee = r->asked_bias_tee;
    r->set.receiving = value;
    tune(r);
    if (value) r->due = now(), r->shortfalls = 0, r->filling = r->set;
    break;
  case RATE: r->set.rate = words[0] / words[1], tune(r); break;
  case FILTER: r->set.filter = (unsigned)index << 16 | value; break;
  case FREQUENCY: r->asked_hz = words[0] * 1000000LL + words[1], tune(r); break;
  case AMP: r->set.amp = r->asked_amp = value; break;
  case BIAS_TEE: r->set.bias_tee = r->condition == PRO ? r->asked_bias_tee : value, r->asked_bias_tee = value; break;
  case LNA: data[0] = 1, r->set.lna = index; break;
  case VGA: data[0] = 1, r->set.vga = index; break;
  case BOARD: data[0] = 2; break;
  case SERIAL: data[20] = 1 + (r - radios); break;
  case M0_STATE: memcpy(data + 16, &so_far, sizeof so_far); break;
  }
  pthread_mutex_unlock(&lock);
  return length;
}

int libusb_submit_transfer(struct libusb_transfer *transfer) {
  struct radio *r = (struct radio *)transfer->dev_handle;
  if (!handle_alive(r)) return LIBUSB_ERROR_NO_DEVICE;
  pthread_mutex_lock(&lock);
  if (r->queued == QUEUE) abort();
  r->queue[r->queued].transfer = transfer;
  r->queue[r->queued++].cancelled = false;
  pthread_mutex_unlock(&lock);
  return 0;
}

int libusb_cancel_transfer(struct libusb_transfer *transfer) {
  struct radio *r = (struct radio *)transfer->dev_handle;
  int result = LIBUSB_ERROR_NOT_FOUND;
  pthread_mutex_lock(&lock);
  for (int i = 0; i < r->queued; i++)
    if (r->queue[i].transfer == transfer) r->queue[i].cancelled = true, result = 0;
  pthread_mutex_unlock(&lock);
  return result;
}

static void fill(struct radio *r, struct libusb_transfer *t) {
  struct { uint16_t mhz; uint8_t msps, gain; uint32_t count; } mark = {
      r->filling.hz / 1000000, r->filling.rate / 1000000, r->filling.lna + r->filling.vga + 11 * r->filling.amp};
  for (int at = 0; at < t->length; at += sizeof mark) {
    mark.count = r->count++;
    memcpy(t->buffer + at, &mark, sizeof mark);
  }
  r->filling = r->set;
  r->due += t->length / 2.0 / r->set.rate;
  if (r->due < now() - 0.02) r->due = now() - 0.02; // a loaded machine stretches time, and loses nothing
}

// serve completes a radio's oldest transfer if that is due, and says whether it was.
static bool serve(struct radio *r) {
  pthread_mutex_lock(&lock);
  struct libusb_transfer *t = r->queued ? r->queue[0].transfer : NULL;
  bool alive = handle_alive(r), cancelled = t && r->queue[0].cancelled;
  bool heard = t && alive && !cancelled && r->set.receiving && now() >= r->due + t->length / 2.0 / r->set.rate;
  bool ready = t && (cancelled || !alive || heard);
  if (ready) memmove(r->queue, r->queue + 1, --r->queued * sizeof r->queue[0]);
  if (heard) fill(r, t);
  pthread_mutex_unlock(&lock);
  if (!ready) return false;
  t->status = heard ? LIBUSB_TRANSFER_COMPLETED : cancelled ? LIBUSB_TRANSFER_CANCELLED : LIBUSB_TRANSFER_NO_DEVICE;
  t->actual_length = heard ? t->length : 0;
  t->callback(t);
  return true;
}

// As in libusb, one thread at a time handles the events of all devices.
int libusb_handle_events_timeout(libusb_context *context, struct timeval *timeout) {
  static pthread_mutex_t events = PTHREAD_MUTEX_INITIALIZER;
  bool served = false;
  pthread_mutex_lock(&events);
  for (int i = 0; i < RADIOS; i++) served |= serve(&radios[i]);
  pthread_mutex_unlock(&events);
  if (!served) usleep(1000);
  return 0;
}

ssize_t libusb_get_device_list(libusb_context *context, libusb_device ***list) {
  ssize_t attached = 0;
  *list = calloc(RADIOS + 1, sizeof **list);
  for (int i = 0; i < RADIOS; i++)
    if (radios[i].condition != UNPLUGGED) (*list)[attached++] = (libusb_device *)&radios[i];
  return attached;
}

int libusb_get_device_descriptor(libusb_device *device, struct libusb_device_descriptor *descriptor) {
  *descriptor = (struct libusb_device_descriptor){
      .idVendor = VENDOR, .idProduct = PRODUCT, .bcdDevice = 0x0106, .iSerialNumber = 4, .bNumConfigurations = 1};
  return 0;
}

int libusb_get_string_descriptor_ascii(libusb_device_handle *handle, uint8_t index, unsigned char *text, int length) {
  snprintf((char *)text, length, "%032d", 1 + (int)((struct radio *)handle - radios));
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

int libusb_claim_interface(libusb_device_handle *handle, int interface) {
  return ((struct radio *)handle)->condition == BUSY ? LIBUSB_ERROR_BUSY : 0;
}

int libusb_init(libusb_context **context) { *context = (libusb_context *)radios; return 0; }
int libusb_get_configuration(libusb_device_handle *handle, int *config) { *config = 1; return 0; }
libusb_device *libusb_get_device(libusb_device_handle *handle) { return (libusb_device *)handle; }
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
