package api

/*
#include <stdatomic.h>
#include <stdio.h>
#include "calls.h"

// Layers report from any thread and in the middle of any call, so the messages
// are kept in C, and Go collects them when it suits.
typedef struct {
	atomic_flag busy;
	int used;
	char text[1 << 16];
} Log;

static VKAPI_ATTR VkBool32 VKAPI_CALL logMessage(VkDebugUtilsMessageSeverityFlagBitsEXT severity,
		VkDebugUtilsMessageTypeFlagsEXT type, const VkDebugUtilsMessengerCallbackDataEXT *message, void *user) {
	// General messages are the loader's own, about drivers and layers that it passed over.
	if (type == VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT) return VK_FALSE;
	Log *log = user;
	while (atomic_flag_test_and_set(&log->busy)) {}
	int room = sizeof log->text - log->used;
	int length = snprintf(log->text + log->used, room, "%s\n", message->pMessage);
	log->used += length < room ? length : room - 1;
	atomic_flag_clear(&log->busy);
	return VK_FALSE;
}

static int takeLog(Log *log, char *text) {
	while (atomic_flag_test_and_set(&log->busy)) {}
	int used = log->used;
	if (text) {
		for (int i = 0; i < used; i++) text[i] = log->text[i];
		log->used = 0;
	}
	atomic_flag_clear(&log->busy);
	return used;
}

static VkResult createMessenger(VkInstance instance, Log *log, VkBool32 warnings, u64 *messenger) {
	VkDebugUtilsMessengerCreateInfoEXT info = {
		.sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
		.messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT | (warnings ? VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT : 0),
		.messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT | VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT | VK_DEBUG_UTILS_MESSAGE_TYPE_PERFORMANCE_BIT_EXT,
		.pfnUserCallback = logMessage,
		.pUserData = log,
	};
	return ((PFN_vkCreateDebugUtilsMessengerEXT)vkGetInstanceProcAddr(instance, "vkCreateDebugUtilsMessengerEXT"))(instance, &info, NULL, messenger);
}

static void destroyMessenger(VkInstance instance, u64 messenger) {
	((PFN_vkDestroyDebugUtilsMessengerEXT)vkGetInstanceProcAddr(instance, "vkDestroyDebugUtilsMessengerEXT"))(instance, messenger, NULL);
}
*/
import "C"

import (
	"runtime"
	"unsafe"
)

// Instance is a connection to the system's Vulkan drivers.
type Instance struct {
	handle    C.VkInstance
	messenger uint64
	log       *C.Log
}

// InstanceInfo describes an instance.
type InstanceInfo struct {
	Layers, Extensions []string
	Portability        bool // list drivers, such as MoltenVK, that are not wholly conformant
	// Validation collects the validation layer's errors, with synchronisation
	// checked. The layer and its extensions must be listed above.
	Validation    bool
	BestPractices bool // collect the layer's advice too
}

// InstanceLayers lists the installed layers.
func InstanceLayers() ([]string, error) {
	layers, err := enumerate("vkEnumerateInstanceLayerProperties", func(count *C.u32, items *C.VkLayerProperties) C.VkResult {
		return C.vkEnumerateInstanceLayerProperties(count, items)
	})
	return convert(layers, func(layer C.VkLayerProperties) string { return C.GoString(&layer.layerName[0]) }), err
}

// InstanceExtensions lists the extensions of the loader and the drivers.
func InstanceExtensions() ([]string, error) {
	extensions, err := enumerate("vkEnumerateInstanceExtensionProperties", func(count *C.u32, items *C.VkExtensionProperties) C.VkResult {
		return C.vkEnumerateInstanceExtensionProperties(nil, count, items)
	})
	return convert(extensions, extensionName), err
}

func extensionName(extension C.VkExtensionProperties) string {
	return C.GoString(&extension.extensionName[0])
}

// CreateInstance connects to Vulkan 1.1.
func CreateInstance(info InstanceInfo) (*Instance, error) {
	var p runtime.Pinner
	defer p.Unpin()
	c := C.VkInstanceCreateInfo{
		sType: C.VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
		pApplicationInfo: ref(&p, C.VkApplicationInfo{
			sType: C.VK_STRUCTURE_TYPE_APPLICATION_INFO, pEngineName: cString(&p, "vkview"), apiVersion: C.VK_API_VERSION_1_1,
		}),
		enabledLayerCount: length(info.Layers), ppEnabledLayerNames: cStrings(&p, info.Layers),
		enabledExtensionCount: length(info.Extensions), ppEnabledExtensionNames: cStrings(&p, info.Extensions),
	}
	if info.Portability {
		c.flags = 1 // VK_INSTANCE_CREATE_ENUMERATE_PORTABILITY_BIT_KHR, which older headers lack
	}
	if info.Validation {
		checks := []C.VkValidationFeatureEnableEXT{C.VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT}
		if info.BestPractices {
			checks = append(checks, C.VK_VALIDATION_FEATURE_ENABLE_BEST_PRACTICES_EXT)
		}
		c.pNext = unsafe.Pointer(ref(&p, C.VkValidationFeaturesEXT{
			sType:                         C.VK_STRUCTURE_TYPE_VALIDATION_FEATURES_EXT,
			enabledValidationFeatureCount: length(checks), pEnabledValidationFeatures: array(&p, checks),
		}))
	}
	var handle C.VkInstance
	err := check("vkCreateInstance", func() C.VkResult { return C.vkCreateInstance(&c, nil, &handle) })
	if err != nil {
		return nil, err
	}
	live.Add(1)
	instance := &Instance{handle: handle}
	if info.Validation {
		instance.log = (*C.Log)(C.calloc(1, C.sizeof_Log))
		instance.messenger, err = create[uint64]("vkCreateDebugUtilsMessengerEXT", func(messenger *C.u64) C.VkResult {
			return C.createMessenger(handle, instance.log, boolean(info.BestPractices), messenger)
		})
		if err != nil {
			instance.Destroy()
			return nil, err
		}
	}
	return instance, nil
}

// Handle returns the VkInstance, for a window library to make a surface with.
func (i *Instance) Handle() unsafe.Pointer { return unsafe.Pointer(i.handle) }

// Messages returns what the validation layer has said since the last call, a message a line.
func (i *Instance) Messages() string {
	if i.log == nil || C.takeLog(i.log, nil) == 0 {
		return ""
	}
	text := make([]C.char, len(i.log.text))
	return C.GoStringN(&text[0], C.takeLog(i.log, &text[0]))
}

// Destroy ends the connection.
func (i *Instance) Destroy() {
	if i.messenger != 0 {
		C.destroyMessenger(i.handle, C.u64(i.messenger))
		live.Add(-1)
	}
	C.vkDestroyInstance(i.handle, nil)
	C.free(unsafe.Pointer(i.log))
	live.Add(-1)
}
